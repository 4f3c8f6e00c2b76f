#include "behaviour/wayfinding.hpp"

#include "base/limits.hpp"
#include "base/random.hpp"
#include "routing/searches.hpp"

namespace throng {

bool Wayfinding::is_needed(const Scenario& scenario) {
  return !scenario.rescuers.empty() ||
         std::any_of(scenario.populations.begin(), scenario.populations.end(), [](const Population& people) {
           return people.known_exits || people.itinerary.ranks_exits || !people.itinerary.landmarks.empty();
         });
}

Wayfinding::Wayfinding(const World& world, const Rescuers& rescuers, Journal& journal)
    : world_(world),
      journal_(journal),
      choice_(world),
      rescuers_(rescuers),
      visibility_(static_cast<float>(world.scenario.behaviour.visibility)),
      strips_(world.workers),
      real_exits_(world.scenario.exits.size() >= limits::known_exits ? all_exits
                                                                     : (1U << world.scenario.exits.size()) - 1) {}

bool Wayfinding::chooses_exit(const Intent& intent) const {
  if (intent.route == Intent::lost) return true;
  const Itinerary& itinerary = world_.routes.plan(intent).itinerary;
  return !world_.routes.destination(intent.route).landmark && itinerary.exit < 0 &&
         (intent.known != all_exits || itinerary.ranks_exits);
}

void Wayfinding::orient(Walker& walker) const {
  if (chooses_exit(walker.intent)) walker.intent.route = choice_.choose(walker);
  if (walker.intent.route == Intent::lost) follow_or_explore(walker);
}

void Wayfinding::index_neighbours(std::span<const Walker> walkers) {
  strips_.build(walkers, visibility_);
  neighbours_.resize(strips_.walker_in().size());
  known_in_pack_.assign(strips_.packs().size(), 0);
  for (std::size_t slot = 0; slot < neighbours_.size(); ++slot) {
    if (strips_.walker_in()[slot] == Strips::nobody) continue;
    const Walker& w = walkers[strips_.walker_in()[slot]];
    const bool is_moving = w.state != Walker::State::injured && w.civilian.start <= world_.clock.now();
    neighbours_[slot] = {w.position, w.heading, w.is_present() ? w.intent.known & real_exits_ : 0,
                         w.intent.route == Intent::lost || !is_moving};
    known_in_pack_[slot / strips_.width()] |= neighbours_[slot].known;
  }
}

bool Wayfinding::is_in_view(Vec2 from, Vec2 to) const {
  return length_squared(to - from) < square(visibility_) && world_.site.edges().in_sight(from, to);
}

void Wayfinding::decide(std::span<Walker> walkers, std::size_t own) {
  index_neighbours(walkers);
  for (Walker& walker : walkers.first(own)) {
    if (walker.state != Walker::State::walking) continue;
    const Intent before = walker.intent;
    if (const std::uint32_t unknown = real_exits_ & ~walker.intent.known; unknown != 0) {
      // Those who rank exits see an unfamiliar one without coming to trust it.
      if (!world_.routes.plan(walker.intent).itinerary.ranks_exits)
        learn(walker, choice_.visible(walker.position, unknown), "seen");
      if (world_.scenario.behaviour.communication) listen(walker);
    }
    heed_rescuers(walker);
    pass_landmark(walker);
    if (chooses_exit(walker.intent)) choose_exit(walker, walker.intent != before);
    if (walker.intent.route == Intent::lost) {
      follow_or_explore(walker);
    } else if (before.route == Intent::lost) {
      world_.routes.searches().forget(walker.civilian.id);
    }
  }
}

void Wayfinding::log_news(std::uint32_t civilian, std::uint32_t news, std::string_view source) {
  for (std::size_t exit = 0; exit < std::min(world_.scenario.exits.size(), limits::known_exits); ++exit) {
    if ((news >> exit & 1U) != 0)
      journal_.log(world_.clock.now(), "learnt", civilian,
                   fmt::format("{} ({})", world_.scenario.exits[exit].name, source));
  }
}

void Wayfinding::learn(Walker& walker, std::uint32_t exits, std::string_view source) {
  const std::uint32_t news = exits & real_exits_ & ~walker.intent.known;
  if (news == 0) return;
  walker.intent.known |= news;
  log_news(walker.civilian.id, news, source);
}

void Wayfinding::listen(Walker& walker) {
  std::uint32_t known = walker.intent.known;
  for (const auto [begin, end] : strips_.near(walker.position)) {
    for (std::uint32_t slot = begin; slot < end; ++slot) {
      if ((known_in_pack_[slot / strips_.width()] & ~known) == 0) {
        slot |= strips_.width() - 1;
      } else if ((neighbours_[slot].known & ~known) != 0 && is_in_view(walker.position, neighbours_[slot].position)) {
        known |= neighbours_[slot].known;
      }
    }
  }
  learn(walker, known, "told");
}

void Wayfinding::heed_rescuers(Walker& walker) {
  for (std::size_t i = 0; i < rescuers_.agents().size(); ++i) {
    const Rescuers::Agent& agent = rescuers_.agents()[i];
    const Rescuer& rescuer = world_.scenario.rescuers[i];
    if (agent.has_left || length_squared(agent.position - walker.position) > square(rescuer.range)) continue;
    const bool directs = rescuer.leads || rescuer.itinerary.exit >= 0;
    const Itinerary sent{.exit = rescuer.itinerary.exit, .avoids_congestion = rescuer.itinerary.avoids_congestion};
    const Intent orders =
        world_.routes.obeying(walker.intent, rescuer.leads ? agent.intent : world_.routes.intent_of(sent, {}));
    const bool gives_orders = directs && walker.intent.plan != orders.plan;
    const bool brings_news = (real_exits_ & ~walker.intent.known) != 0;
    const bool hurries = walker.civilian.start > world_.clock.now() + interval;
    if (!(gives_orders || brings_news || hurries) || !world_.site.edges().in_sight(walker.position, agent.position))
      continue;
    learn(walker, all_exits, rescuer.name);
    if (gives_orders) walker.intent = orders;
    walker.civilian.start = std::min(walker.civilian.start, static_cast<float>(world_.clock.now()));
    journal_.log(world_.clock.now(), rescuer.leads ? "led" : "informed", walker.civilian.id, rescuer.name);
    return;
  }
}

void Wayfinding::pass_landmark(Walker& walker) {
  if (walker.intent.route == Intent::lost) return;
  const auto& landmark = world_.routes.destination(walker.intent.route).landmark;
  if (!landmark) return;
  const Spot spot = world_.site.mesh().locate_near(walker.position);
  const bool is_reached = is_in_view(walker.position, landmark->point);
  if (!is_reached && (!spot || world_.routes.time(walker.intent.route, spot))) return;
  const int number = walker.intent.route - world_.routes.plan(walker.intent).first_route + 1;
  journal_.log(world_.clock.now(), is_reached ? "landmark" : "landmark cut off", walker.civilian.id,
               std::to_string(number));
  walker.intent.route = world_.routes.route_after_landmark(walker.intent);
}

void Wayfinding::choose_exit(Walker& walker, bool has_news) {
  // If all weighed the queues at once, all would turn, and turn back when they were next counted.
  constexpr double share_per_count = 0.15;
  Random random(world_.scenario.simulation.seed, Stream::reconsider, walker.civilian.id, world_.clock.cycle());
  const bool weighs_times = has_news || random.uniform() < share_per_count * interval / world_.routes.interval();
  const std::uint16_t route = choice_.choose(walker, weighs_times);
  if (std::exchange(walker.intent.route, route) == route) return;
  if (route == Intent::lost) return journal_.log(world_.clock.now(), "lost", walker.civilian.id, "");
  journal_.log(world_.clock.now(), "chose", walker.civilian.id,
               world_.scenario.exits[world_.routes.destination(route).exit].name);
}

void Wayfinding::follow_or_explore(Walker& walker) const {
  constexpr int enough_to_follow = 4;
  Searches& searches = world_.routes.searches();
  const Searches::Searcher searcher{walker.civilian.id, walker.position, walker.heading,
                                    world_.routes.plan(walker.intent).manner.too_narrow,
                                    world_.routes.plan(walker.intent).manner.takes_stairs};
  searches.look_round(searcher);
  Vec2 drift;
  int followed = 0;
  for (const auto [begin, end] :
       walker.heading == Vec2{} ? std::array<Pack::Run, 3>{} : strips_.near(walker.position)) {
    for (std::uint32_t slot = begin; slot < end && followed < enough_to_follow; ++slot) {
      const Neighbour& other = neighbours_[slot];
      if (other.is_lost || !is_in_view(walker.position, other.position)) continue;
      drift += unit(other.position + other.heading - walker.position) + other.heading;
      ++followed;
    }
  }
  if (followed > 0) {
    walker.heading = unit(drift);
  } else if (const std::optional<Vec2> heading = searches.heading(searcher)) {
    walker.heading = *heading;
  } else {
    wander(walker);
  }
}

/// Keeps roughly straight on, and turns more and more sharply until the way is clear.
void Wayfinding::wander(Walker& walker) const {
  constexpr float clear_ahead = 1.5F;  // m
  const Edges& edges = world_.site.edges();
  Random random(world_.scenario.simulation.seed, Stream::explore, walker.civilian.id, world_.clock.cycle());
  const Vec2 before =
      walker.heading == Vec2{} ? turned(Vec2{1, 0}, static_cast<float>(random.angle())) : walker.heading;
  const float reluctance = length(walker.velocity) < 0.1F ? 1.5F : 0.2F;
  for (int attempt = 0; attempt < 8; ++attempt) {
    walker.heading =
        turned(before, static_cast<float>(random.normal()) * (reluctance + 0.4F * static_cast<float>(attempt)));
    if (edges.in_sight(walker.position, walker.position + walker.heading * clear_ahead)) break;
  }
}

}  // namespace throng
