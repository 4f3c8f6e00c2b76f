#include "run/walking_engine.hpp"

#include "behaviour/harm.hpp"

namespace throng {
namespace {

constexpr double time_felt_beyond_exit = 1.5;  // s
constexpr double reordering_interval = 8;      // s

WalkerPool::Settings with_halo(WalkerPool::Settings paging, const Scenario& scenario) {
  paging.halo = force_law(scenario.model).reach + 1.5F;
  if (Wayfinding::is_needed(scenario))
    paging.halo = std::max(paging.halo, static_cast<float>(scenario.behaviour.visibility) + 1);
  return paging;
}

}  // namespace

WalkingEngine::WalkingEngine(World& world, const Outputs& outputs, WalkerPool::Settings paging, bool has_crowds)
    : world_(world),
      out_(outputs),
      dormant_(has_crowds ? DensityGrid(world.site.extent()) : DensityGrid()),
      stepper_(world, dormant_),
      strider_(world, dormant_),
      pool_(outputs.file.chunks(), outputs.phases, with_halo(paging, world.scenario)) {
  if (has_crowds) crowds_.emplace(world, outputs.file, pool_, dormant_);
  if (Wayfinding::is_needed(world.scenario)) wayfinding_.emplace(world, outputs.ledger);
}

template <class VisitAwake, class VisitCrowd>
void WalkingEngine::for_each_in_memory(VisitAwake&& visit_awake, VisitCrowd&& visit_crowd) {
  pool_.read([&](std::span<const Walker> walkers) {
    for (const Walker& walker : walkers) {
      if (walker.is_present()) visit_awake(walker, 0U);
    }
  });
  if (!crowds_) return;
  for (const Walker& guest : crowds_->guests()) visit_awake(guest, 0U);
  std::size_t index = 0;
  for (Crowd& crowd : crowds_->all()) {
    prefetch_after(crowds_->all(), index++, &Crowd::cover);
    for (const BoundaryAgent& agent : crowd.cover) visit_awake(agent.walker, crowd.id);
    visit_crowd(crowd);
  }
}

template <class Visit>
void WalkingEngine::for_each_member_standing(Crowd& crowd, std::int64_t after_cycle, Visit&& visit) {
  if (!std::exchange(crowd.has_new_members, false)) return;
  for (const Member& member : crowds_->book().read_members(crowd)) {
    if (member.since > after_cycle)
      visit(Standing{member.civilian.id, member.place, crowd.id, world_.clock.frame_from(member.since),
                     member.civilian.dose});
  }
}

void WalkingEngine::admit(const std::vector<Newcomer>& people) {
  if (world_.clock.cycle() == 0) world_.routes.solve_if_new();
  std::vector<Walker> walkers;
  std::vector<Standing> standings;
  for (const Newcomer& person : people) {
    const Population& population = world_.scenario.populations[person.population];
    const Intent intent = world_.routes.intent_of(population.itinerary, population.known_exits, person.civilian.radius);
    Walker& walker = walkers.emplace_back(Walker::of(person.civilian, person.position, intent));
    if (wayfinding_) wayfinding_->orient(walker);
    const Spot spot = world_.site.mesh().locate_near(walker.position);
    if (spot && walker.intent.route != Intent::lost)
      walker.heading = world_.routes.direction(walker.intent.route, spot);
    standings.push_back({person.civilian.id, person.position});
    last_start_ = std::max(last_start_, person.civilian.start);
  }
  if (crowds_ && world_.clock.cycle() == 0) {
    const std::size_t before = crowds_->all().size();
    crowds_->form_at_start(walkers);
    const auto stand = [&](const Standing& standing) { standings[standing.id - people[0].civilian.id] = standing; };
    for (std::size_t i = before; i < crowds_->all().size(); ++i) for_each_member_standing(crowds_->all()[i], -1, stand);
  }
  for (std::size_t i = 0; i < people.size(); ++i) {
    out_.civilians.insert(people[i], standings[i]);
    if (walkers[i].is_present()) pool_.add(walkers[i]);
  }
}

void WalkingEngine::advance(std::vector<Arrivals::Offer>& offers) {
  out_.phases.time(Phase::routes, [&] { refresh_routes(); });
  effort.micro_steps += (out_.ledger.placed() - out_.ledger.evacuated()) * stepper_.steps_per_cycle();
  if (crowds_)
    out_.phases.time(Phase::density,
                     [&] { crowds_->begin_cycle(static_cast<float>(world_.clock.now()) >= last_start_); });
  pool_.sweep([&](std::span<Walker> walkers, std::size_t own) {
    out_.phases.time(Phase::motion, [&] { advance_batch(walkers, own, offers); });
  });
  if (wayfinding_) wayfinding_->rescuers().advance(out_.ledger);
  if (!crowds_) return;
  out_.phases.time(Phase::crowds, [&] { keep_crowds(); });
  constexpr float no_room = 1.8F;  // persons/m2; about where the awake would be within elbow room
  for (Arrivals::Offer& offer : offers)
    offer.is_blocked = offer.is_blocked || dormant_.at(offer.position).density > no_room;
}

void WalkingEngine::refresh_routes() {
  Routes& routes = world_.routes;
  if (!world_.clock.every(routes.interval())) return;
  routes.publish();
  if (routes.needs_counts()) {
    for_each_in_memory(
        [&](const Walker& walker, std::uint32_t) {
          const bool is_on_way = walker.state == Walker::State::walking && walker.civilian.start <= world_.clock.now();
          routes.count(walker.position, 1, is_on_way ? walker.intent.route : Intent::lost, walker.triangle);
        },
        [&](const Crowd& crowd) {
          for (const Parcel& parcel : crowd.parcels)
            routes.count(crowd.frame(parcel.place), parcel.people,
                         crowd.is_waiting ? Intent::lost : crowd.intent.route);
        });
  }
  routes.close_count(world_.clock.now());
  routes.solve();
  if (world_.clock.cycle() == 0) routes.publish();
}

template <class Step>
void WalkingEngine::move(std::span<const Walker> walkers, Step&& step) {
  if (!out_.measures.has_lines()) return step();
  positions_.clear();
  for (const Walker& walker : walkers) positions_.push_back(walker.position);
  step();
  for (std::size_t i = 0; i < walkers.size(); ++i) {
    if (walkers[i].state != Walker::State::beyond) out_.measures.count_move(positions_[i], walkers[i].position);
  }
}

void WalkingEngine::advance_batch(std::span<Walker> walkers, std::size_t own, std::vector<Arrivals::Offer>& offers) {
  if (!pool_.is_paged() && world_.clock.every(reordering_interval)) stepper_.reorder(walkers);
  move(walkers.first(own), [&] { stepper_.advance(walkers); });
  for (Arrivals::Offer& offer : offers)
    offer.is_blocked = offer.is_blocked || stepper_.is_anyone_near(offer.position, Arrivals::elbow_room);
  out_.phases.time(Phase::behaviour, [&] {
    if (can_be_harmed(world_.scenario)) apply_harm(world_, walkers.first(own), out_.ledger);
    if (wayfinding_ && world_.clock.every(Wayfinding::interval)) wayfinding_->decide(walkers, own);
  });
  see_out(walkers.first(own), stepper_.steps_per_cycle());
  if (crowds_) out_.phases.time(Phase::crowds, [&] { crowds_->recruit(walkers.first(own)); });
}

void WalkingEngine::stride(std::span<Walker> agents, float seconds, const DensityGrid& free_walkers) {
  move(agents, [&] { strider_.stride(agents, seconds, free_walkers); });
  see_out(agents, 1);
}

/// Counts out those who reached an exit, and hands boundary agents back to their crowds.
void WalkingEngine::see_out(std::span<Walker> walkers, int steps) {
  std::int64_t moved = 0;
  for (Walker& walker : walkers) {
    if (walker.state == Walker::State::beyond) {
      if (world_.clock.now() + world_.clock.cycle_length() / 2 > walker.since + time_felt_beyond_exit)
        walker.state = Walker::State::gone;
      continue;
    }
    ++moved;
    if (walker.state == Walker::State::leaving) {
      out_.ledger.evacuate(walker.civilian, walker.position, walker.exit, walker.since);
      walker.state = Walker::State::beyond;
    }
    if (crowds_ && walker.crowd >= 0) crowds_->take_back(walker);
  }
  effort.agent_steps += moved * steps;
}

void WalkingEngine::keep_crowds() {
  if (!crowds_) return;
  if (wayfinding_ && world_.scenario.behaviour.communication) {
    crowds_->share_news(
        [&](std::uint32_t civilian, std::uint32_t news) { wayfinding_->log_news(civilian, news, "crowd"); });
  }
  crowds_->end_cycle(
      [&](std::span<Walker> agents, float seconds, const DensityGrid& free_walkers) {
        out_.phases.time(Phase::motion, [&] { stride(agents, seconds, free_walkers); });
      },
      [&](const Crowd& crowd, const Affine& frame_before) { count_dormant_crossings(crowd, frame_before); });
}

void WalkingEngine::count_dormant_crossings(const Crowd& crowd, const Affine& frame_before) {
  if (!crowds_ || !out_.measures.has_lines() || !out_.measures.has_line_in(crowd.box_on_site().grown(3))) return;
  for (const Member& member : crowds_->book().read_members(crowd))
    out_.measures.count_move(frame_before(member.place), crowd.frame(member.place));
}

Engine::HeadCount WalkingEngine::record() {
  HeadCount count;
  for_each_in_memory(
      [&](const Walker& walker, std::uint32_t crowd) {
        out_.tracks.add(walker.civilian.id, crowd, walker.position);
        ++count.awake;
        count.boundary += crowd > 0 ? 1 : 0;
      },
      [&](Crowd& crowd) {
        if (!crowds_ || crowd.size() == 0) return;
        crowds_->book().record_pose(crowd);
        ++count.crowds;
      });
  if (wayfinding_) wayfinding_->rescuers().record(out_.file);
  return count;
}

void WalkingEngine::census(const Sightings& take) {
  constexpr std::size_t batch = 4096;
  std::vector<Sighting> people;
  const auto add = [&](Vec2 position, Vec2 velocity) {
    people.push_back({position, velocity});
    if (people.size() < batch) return;
    take(people);
    people.clear();
  };
  for_each_in_memory([&](const Walker& walker, std::uint32_t) { add(walker.position, walker.velocity); },
                     [&](const Crowd& crowd) {
                       if (!crowds_) return;
                       for (const Member& member : crowds_->book().read_members(crowd))
                         add(crowd.frame(member.place), crowd.flow(crowd.frame(member.place)));
                     });
  take(people);
}

void WalkingEngine::write_pending() {
  const auto write_free = [&](const Walker& walker) {
    if (walker.state == Walker::State::walking)
      out_.civilians.update({.id = walker.civilian.id, .place = walker.position, .dose = walker.civilian.dose});
  };
  pool_.read([&](std::span<const Walker> walkers) { std::ranges::for_each(walkers, write_free); });
  if (!crowds_) return;
  crowds_->book().flush();
  for (const Walker& guest : crowds_->guests()) write_free(guest);
  for (Crowd& crowd : crowds_->all()) {
    for (const BoundaryAgent& agent : crowd.cover) {
      out_.civilians.update({.id = agent.walker.civilian.id,
                             .place = crowd.frame.undo(agent.walker.position),
                             .crowd = crowd.id,
                             .dose = agent.walker.civilian.dose});
    }
    for_each_member_standing(crowd, written_cycle_, [&](const Standing& standing) { out_.civilians.update(standing); });
  }
  written_cycle_ = world_.clock.cycle();
}

void WalkingEngine::serialise(Archive& archive) {
  pool_.flush();
  archive(world_.routes, pool_, last_start_, written_cycle_);
  if (crowds_) archive(*crowds_);
  if (wayfinding_) archive(wayfinding_->rescuers());
}

std::vector<std::pair<std::string, std::int64_t>> WalkingEngine::tally() {
  if (!crowds_) return {};
  const CrowdTally& t = crowds_->book().tally;
  return {{"formed", t.formed},
          {"parted", t.parted},
          {"joined", t.joined},
          {"taken_from_smaller", t.taken_from_smaller},
          {"gaps_filled", t.gaps_filled},
          {"moved_inwards", t.moved_inwards},
          {"splits", t.splits},
          {"merges", t.merges},
          {"dissolved", t.dissolved},
          {"revisions", t.revisions},
          {"wakes", t.wakes}};
}

}  // namespace throng
