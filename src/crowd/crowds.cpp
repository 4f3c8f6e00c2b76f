#include "crowd/crowds.hpp"

namespace throng {
namespace {

constexpr double reordering_interval = 16;  // s

}  // namespace

Crowds::Crowds(const World& world, RunFile& file, WalkerPool& pool, DensityGrid& dormant)
    : world_(world),
      pool_(pool),
      dormant_(dormant),
      free_walkers_(world.site.extent()),
      walls_(world.site, world.scenario.ground),
      rules_(world.scenario),
      book_(file, world.clock),
      shaper_(world, rules_, book_, pool, crowds_),
      upkeep_(world, rules_, book_, shaper_, dormant, free_walkers_, crowds_),
      merger_(world, rules_, book_, shaper_, dormant, crowds_) {}

void Crowds::form(std::span<Walker> walkers, std::vector<Candidate>& candidates, bool are_waiting) {
  for (auto first = candidates.begin(); first != candidates.end();) {
    const Intent intent = walkers[first->index].intent;
    const auto end = std::partition(first, candidates.end(),
                                    [&](const Candidate& person) { return walkers[person.index].intent == intent; });
    shaper_.form(walkers, {first, end}, are_waiting);
    first = end;
  }
}

void Crowds::form_at_start(std::span<Walker> walkers) {
  constexpr float shortest_wait = 5;  // s
  const Scenario& scenario = world_.scenario;
  std::vector<Candidate> waiting;
  std::vector<Candidate> moving;
  for (std::uint32_t i = 0; i < walkers.size(); ++i) {
    const Walker& walker = walkers[i];
    // A waiting crowd has no cover to hear news or feel a crush with.
    const bool must_stay_alert =
        walker.intent.known != all_exits || !scenario.rescuers.empty() || scenario.behaviour.crush_injures;
    if (walker.civilian.start > shortest_wait && !must_stay_alert) waiting.push_back({walker.position, i});
    if (walker.civilian.start == 0 && walker.intent.route != Intent::lost) moving.push_back({walker.position, i});
  }
  form(walkers, waiting, true);
  form(walkers, moving, false);
}

/// So that one crowd after another reads the same pages of memory.
void Crowds::put_in_mesh_order() {
  const TileIndex& grid = world_.site.mesh().grid;
  std::vector<std::pair<int, std::size_t>> order;
  for (const Crowd& crowd : crowds_)
    order.emplace_back(grid.find(grid.cell_at(crowd.frame(crowd.hull[0]))), order.size());
  if (std::is_sorted(order.begin(), order.end())) return;
  std::sort(order.begin(), order.end());
  std::deque<Crowd> sorted;
  for (const auto& [cell, index] : order) sorted.push_back(std::move(crowds_[index]));
  crowds_.swap(sorted);
}

void Crowds::draw_crowds() {
  std::erase_if(crowds_, [](const Crowd& crowd) { return crowd.size() == 0; });
  if (world_.clock.every(reordering_interval)) put_in_mesh_order();
  dormant_.clear();
  int index = 0;
  for (const Crowd& crowd : crowds_) {
    prefetch_after(crowds_, index, &Crowd::cover, &Crowd::parcels);
    if (is_striding_) {
      singles_.clear();
      for (const BoundaryAgent& agent : crowd.cover) singles_.push_back({agent.walker.position, 1});
      dormant_.add({}, singles_, index);
    }
    dormant_.add(crowd.frame, crowd.parcels, index++);
  }
  dormant_.finish(walls_);
}

void Crowds::draw_free_walkers() {
  free_walkers_.clear();
  if (crowds_.empty()) return;
  pool_.read([&](std::span<const Walker> walkers) {
    singles_.clear();
    for (const Walker& walker : walkers) {
      if (walker.may_touch_crowd) singles_.push_back({walker.position, 1});
    }
    free_walkers_.add({}, singles_, -1);
  });
  free_walkers_.finish(walls_);
}

template <class Take>
void Crowds::lend_cover(std::size_t crowd, Take&& take) {
  prefetch_after(crowds_, crowd, &Crowd::cover, &Crowd::hull);
  Crowd& lender = crowds_[crowd];
  std::uint16_t seat = 0;
  for (BoundaryAgent& agent : lender.cover) {
    agent.before = agent.walker.position;
    agent.walker.crowd = static_cast<int>(crowd);
    agent.walker.seat = seat++;
    agent.walker.free_speed = lender.free_speed;
    take(agent.walker);
  }
}

void Crowds::begin_cycle(bool has_everyone_started) {
  Clock end_of_cycle = world_.clock;
  end_of_cycle.tick();
  book_.set_clock(end_of_cycle);
  is_recruiting_ =
      end_of_cycle.cycle() % (end_of_cycle.cycles_in(drawing_interval) * std::lround(rules_.formation_interval)) == 0;
  if (world_.clock.every(drawing_interval)) {
    is_striding_ = rules_.can_stride && has_everyone_started && !world_.clock.has_frames_within(drawing_interval);
    draw_crowds();
    draw_free_walkers();
  }
  moved_ = crowds_.size();
  for (std::size_t i = 0; i < moved_ && !is_striding_; ++i)
    lend_cover(i, [&](const Walker& agent) { pool_.add(agent); });
}

void Crowds::take_back(Walker& walker) {
  Walker& seated = crowds_[walker.crowd].cover[walker.seat].walker;
  seated = walker;
  walker.crowd = -1;
  (walker.state == Walker::State::walking ? walker : seated).state = Walker::State::gone;
}

bool Crowds::is_free_to_sleep(const Walker& walker) const {
  const BehaviourSettings& behaviour = world_.scenario.behaviour;
  const float rest = rules_.standards_at(walker.density).rest;
  return std::max(walker.since, walker.civilian.start) + rest <= book_.now() && !walker.meets_opposition &&
         walker.impatience == 0 && walker.intent.route != Intent::lost &&
         (!behaviour.crush_injures || walker.density < 0.8 * behaviour.crush_density) &&
         (world_.atmosphere.is_always_clean() ||
          !world_.atmosphere.may_be_foul(Box2{walker.position, walker.position}.grown(10), book_.now()));
}

bool Crowds::join_neighbours(Walker& walker) {
  const int owner = dormant_.owner_near(walker.position);
  if (owner < 0) return false;
  Crowd& crowd = crowds_[owner];
  if (crowd.is_waiting || crowd.dormant == 0 || crowd.intent != walker.intent) return false;
  const float most_slip = rules_.standards_at(walker.density).joining_slip;
  if (length_squared(walker.velocity - crowd.flow(walker.position)) > square(most_slip)) return false;
  if (length(crowd.velocity) > rules_.top_pace(walker.civilian)) return false;
  crowd.joiners.push_back(walker);
  walker.state = Walker::State::gone;
  return true;
}

void Crowds::recruit(std::span<Walker> walkers) {
  if (!is_recruiting_) return;
  std::vector<Candidate> candidates;
  for (std::uint32_t i = 0; i < walkers.size(); ++i) {
    Walker& walker = walkers[i];
    if (walker.state != Walker::State::walking) continue;
    if (walker.feels_dormant && world_.routes.are_several()) disturb_if_opposed(walker);
    if (!is_free_to_sleep(walker) || (walker.feels_dormant && join_neighbours(walker))) continue;
    candidates.push_back({walker.position, i});
  }
  form(walkers, candidates, false);
}

/// Someone going against a crowd must meet its people one by one.
void Crowds::disturb_if_opposed(const Walker& walker) {
  const int owner = dormant_.owner_near(walker.position);
  if (owner < 0 || crowds_[owner].cover.empty() || walker.civilian.start > book_.now()) return;
  if (dot(walker.heading, crowds_[owner].cover[0].walker.heading) < 0)
    crowds_[owner].disturbances.push_back(walker.position);
}

void Crowds::share_news(const std::function<void(std::uint32_t, std::uint32_t)>& learnt) {
  for (Crowd& crowd : crowds_) {
    std::uint32_t news = 0;
    for (const BoundaryAgent& agent : crowd.cover) news |= agent.walker.intent.known & ~crowd.intent.known;
    if (news == 0) continue;
    crowd.intent.known |= news;
    for (const Member& member : book_.read_members(crowd)) learnt(member.civilian.id, news);
    for (BoundaryAgent& agent : crowd.cover) {
      if ((news & ~agent.walker.intent.known) != 0) learnt(agent.walker.civilian.id, news & ~agent.walker.intent.known);
      agent.walker.intent.known |= news;
    }
  }
}

/// A few crowds at a time, so that they are still in the processor's cache for their upkeep.
void Crowds::stride_and_keep(const Stride& stride, const Upkeep::Moved& moved) {
  constexpr std::size_t batch = 400;  // boundary agents
  const auto seconds =
      static_cast<float>(static_cast<double>(world_.clock.cycles_in(drawing_interval)) * world_.clock.cycle_length());
  for (std::size_t next = 0, end = 0; next < moved_;) {
    striders_.clear();
    while (end < moved_ && striders_.size() < batch)
      lend_cover(end++, [&](const Walker& agent) { striders_.push_back(agent); });
    stride(striders_, seconds, free_walkers_);
    for (; next < end; ++next) upkeep_.keep(crowds_[next], seconds, moved);
  }
}

void Crowds::end_cycle(const Stride& stride, const Upkeep::Moved& moved) {
  if (is_striding_) {
    if (!book_.clock().every(drawing_interval)) return;
    stride_and_keep(stride, moved);
  } else {
    for (std::size_t i = 0; i < moved_; ++i)
      upkeep_.keep(crowds_[i], static_cast<float>(world_.clock.cycle_length()), moved);
  }
  upkeep_.admit_taken();
  for (std::size_t i = 0; i < moved_ && is_recruiting_; ++i) merger_.try_merging(crowds_[i]);
}

void Crowds::serialise(Archive& archive) {
  std::size_t count = crowds_.size();
  archive(book_, count);
  crowds_.resize(count);
  for (Crowd& crowd : crowds_) archive(crowd);
  book_.set_clock(world_.clock);
}

}  // namespace throng
