#include "crowd/crowds.hpp"

namespace throng {

Crowds::Crowds(const World& world, RunFile& file, WalkerPool& pool, DormantDensity& dormant)
    : world_(world),
      pool_(pool),
      dormant_(dormant),
      rules_(world.scenario.model),
      book_(file, world.clock),
      shaper_(world, rules_, book_, pool, crowds_),
      upkeep_(world, rules_, book_, shaper_, dormant, crowds_) {}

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

void Crowds::draw() {
  std::erase_if(crowds_, [](const Crowd& crowd) { return crowd.size() == 0; });
  dormant_.clear();
  int index = 0;
  for (const Crowd& crowd : crowds_) {
    const Affine frame = crowd.frame;
    for (const Parcel& parcel : crowd.parcels) dormant_.add(frame(parcel.place), parcel.people, index);
    ++index;
  }
  dormant_.allow_for_walls();
}

void Crowds::begin_cycle() {
  Clock end_of_cycle = world_.clock;
  end_of_cycle.tick();
  book_.set_clock(end_of_cycle);
  is_recruiting_ =
      end_of_cycle.cycle() % (end_of_cycle.cycles_in(drawing_interval) * std::lround(rules_.formation_interval)) == 0;
  if (world_.clock.every(drawing_interval)) draw();
  moved_ = crowds_.size();
  int index = 0;
  for (Crowd& crowd : crowds_) {
    std::uint16_t seat = 0;
    for (BoundaryAgent& agent : crowd.cover) {
      agent.before = agent.walker.position;
      agent.walker.crowd = index;
      agent.walker.seat = seat++;
      agent.walker.free_speed = crowd.free_speed;
      pool_.add(agent.walker);
    }
    ++index;
  }
}

void Crowds::take_back(Walker& walker) {
  Walker& seated = crowds_[walker.crowd].cover[walker.seat].walker;
  seated = walker;
  walker.crowd = -1;
  (walker.state == Walker::State::walking ? walker : seated).state = Walker::State::gone;
}

bool Crowds::is_free_to_sleep(const Walker& walker) const {
  const BehaviourSettings& behaviour = world_.scenario.behaviour;
  return walker.density >= rules_.least_density && walker.since + rules_.rest <= book_.now() &&
         walker.civilian.start + rules_.rest <= book_.now() && !walker.meets_opposition && walker.impatience == 0 &&
         walker.intent.route != Intent::lost &&
         (!behaviour.crush_injures || walker.density < 0.8 * behaviour.crush_density) &&
         (world_.atmosphere.is_always_clean() ||
          !world_.atmosphere.may_be_foul(Box2{walker.position, walker.position}.grown(10), book_.now()));
}

bool Crowds::join_neighbours(Walker& walker) {
  constexpr float most_slip = 0.2F;  // m/s
  const int owner = dormant_.owner_near(walker.position);
  if (owner < 0) return false;
  Crowd& crowd = crowds_[owner];
  if (crowd.is_waiting || crowd.dormant == 0 || crowd.intent != walker.intent) return false;
  const Vec2 flow = (crowd.motion(walker.position) - walker.position) / static_cast<float>(world_.clock.cycle_length());
  if (length_squared(walker.velocity - flow) > square(most_slip)) return false;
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

void Crowds::end_cycle(const Upkeep::Moved& moved) {
  for (std::size_t i = 0; i < moved_; ++i) {
    if (crowds_[i].size() > 0) upkeep_.keep(crowds_[i], moved);
  }
  // Those taken by a crowd that had already had its turn.
  for (std::size_t i = 0; i < moved_; ++i) upkeep_.admit_joiners(crowds_[i]);
  for (std::size_t i = 0; i < moved_ && is_recruiting_; ++i) upkeep_.try_merging(crowds_[i]);
}

void Crowds::serialise(Archive& archive) {
  std::size_t count = crowds_.size();
  archive(book_, count);
  crowds_.resize(count);
  for (Crowd& crowd : crowds_) archive(crowd);
  book_.set_clock(world_.clock);
}

}  // namespace throng
