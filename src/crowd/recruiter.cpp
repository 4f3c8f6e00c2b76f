#include "crowd/recruiter.hpp"

namespace throng {

Recruiter::Recruiter(const World& world, const CrowdRules& rules, const CrowdBook& book, Shaper& shaper, Upkeep& upkeep,
                     const DensityGrid& dormant, std::deque<Crowd>& crowds, WalkerPool& pool, Guests& guests)
    : world_(world),
      rules_(rules),
      book_(book),
      shaper_(shaper),
      upkeep_(upkeep),
      dormant_(dormant),
      crowds_(crowds),
      pool_(pool),
      guests_(guests),
      narrows_(world.site) {}

bool Recruiter::is_due_in(int drawings) const {
  const std::int64_t cycles = world_.clock.cycles_in(drawing_interval);
  return (book_.clock().cycle() + drawings * cycles) % (cycles * std::lround(rules_.formation_interval)) == 0;
}

void Recruiter::form(std::span<Walker> walkers, std::vector<Candidate>& candidates, bool are_waiting) {
  for (auto first = candidates.begin(); first != candidates.end();) {
    const Intent intent = walkers[first->index].intent;
    const auto end = std::partition(first, candidates.end(),
                                    [&](const Candidate& person) { return walkers[person.index].intent == intent; });
    shaper_.form(walkers, {first, end}, are_waiting);
    first = end;
  }
}

void Recruiter::form_at_start(std::span<Walker> walkers) {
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

bool Recruiter::is_free_to_sleep(const Walker& walker) const {
  const BehaviourSettings& behaviour = world_.scenario.behaviour;
  const float rest = rules_.standards_at(walker.density).rest;
  return std::max(walker.since, walker.civilian.start) + rest <= book_.now() && !walker.meets_opposition &&
         walker.impatience == 0 && walker.intent.route != Intent::lost &&
         (!behaviour.crush_injures || walker.density < 0.8 * behaviour.crush_density) &&
         (world_.atmosphere.is_always_clean() ||
          !world_.atmosphere.may_be_foul(Box2{walker.position, walker.position}.grown(10), book_.now()));
}

bool Recruiter::join_neighbours(Walker& walker) {
  const int owner = dormant_.owner_near(walker.position);
  if (owner < 0) return false;
  Crowd& crowd = crowds_[owner];
  if (crowd.is_waiting || crowd.dormant == 0 || crowd.intent != walker.intent) return false;
  const float most_slip = rules_.standards_at(walker.density).joining_slip;
  if (length_squared(walker.velocity - crowd.flow(walker.position)) > square(most_slip)) return false;
  if (length(crowd.velocity) > rules_.top_pace(walker.civilian)) return false;
  upkeep_.offer(crowd, walker);
  walker.state = Walker::State::gone;
  return true;
}

bool Recruiter::can_be_guest(const Walker& walker) {
  constexpr float reach = 3;  // m, ahead and behind
  if (walker.impatience > 0 || walker.density > rules_.queue_density || narrows_.contains(walker.position))
    return false;
  return std::ranges::any_of(std::array{0.0F, reach, -reach}, [&](float ahead) {
    return dormant_.owner_near(walker.position + walker.heading * ahead) >= 0;
  });
}

bool Recruiter::make_guest(const Walker& walker) {
  if (!guests_.has_room() || !can_be_guest(walker)) return false;
  guests_.add(walker);
  return true;
}

void Recruiter::set_free(const Walker& walker) {
  if (!make_guest(walker)) pool_.add(walker);
}

void Recruiter::review(std::span<Walker> guests) {
  // A drawing early, so that those who return to the pool are in time for the recruiting.
  const bool is_their_turn = is_due_in(1);
  for (std::size_t i = 0; i < guests.size() && is_their_turn; ++i) dormant_.prefetch_owner(guests[i].position);
  for (Walker& guest : guests) {
    if (!guest.is_present() || (is_their_turn && is_free_to_sleep(guest) && join_neighbours(guest))) continue;
    if (is_their_turn ? can_be_guest(guest) : !narrows_.contains(guest.position)) continue;
    pool_.add(guest);
    guest.state = Walker::State::gone;
  }
}

void Recruiter::recruit(std::span<Walker> walkers) {
  if (!is_due()) return;
  constexpr std::size_t lead = 8;  // walkers
  const auto is_close = [](const Walker& walker) { return walker.crowd_contact == Walker::CrowdContact::close; };
  std::vector<Candidate> candidates;
  for (std::uint32_t i = 0; i < walkers.size(); ++i) {
    if (i + lead < walkers.size() && is_close(walkers[i + lead])) dormant_.prefetch_owner(walkers[i + lead].position);
    Walker& walker = walkers[i];
    if (walker.state != Walker::State::walking) continue;
    const bool may_sleep = is_free_to_sleep(walker);
    if (is_close(walker) && world_.routes.are_several()) disturb_if_opposed(walker);
    if (is_close(walker) && may_sleep && join_neighbours(walker)) continue;
    if (is_close(walker) && make_guest(walker)) {
      walker.state = Walker::State::gone;
    } else if (may_sleep) {
      candidates.push_back({walker.position, i});
    }
  }
  form(walkers, candidates, false);
}

/// Someone going against a crowd must meet its people one by one.
void Recruiter::disturb_if_opposed(const Walker& walker) {
  const int owner = dormant_.owner_near(walker.position);
  if (owner < 0 || crowds_[owner].cover.empty() || walker.civilian.start > book_.now()) return;
  if (dot(walker.heading, crowds_[owner].cover[0].walker.heading) < 0)
    crowds_[owner].disturbances.push_back(walker.position);
}

}  // namespace throng
