#include "crowd/upkeep.hpp"

#include "crowd/fit.hpp"

namespace throng {
namespace {

// In cover spacings. A joiner can fill a small gap; a large one is worth reading the database for.
constexpr float small_gap = 1.6F;
constexpr float large_gap = 2.6F;

}  // namespace

Upkeep::Upkeep(const World& world, const CrowdRules& rules, CrowdBook& book, Shaper& shaper, const DensityGrid& dormant,
               const DensityGrid& free_walkers, std::deque<Crowd>& crowds)
    : world_(world),
      rules_(rules),
      book_(book),
      shaper_(shaper),
      dormant_(dormant),
      lookout_(world, rules, dormant, free_walkers),
      crowds_(crowds),
      clearance_(world) {}

void Upkeep::keep(Crowd& crowd, float seconds, const Moved& moved) {
  constexpr float settling_time = 15.0F;  // s between revisions that can wait
  if (crowd.size() == 0) return;
  if (crowd.is_waiting) {
    if (must_dissolve(crowd)) return shaper_.dissolve(crowd);
    if (crowd.first_start <= book_.now() + 1) shaper_.rouse(crowd);
    return;
  }
  crowd.density = crowd.outlook().density;
  const Affine frame_before = crowd.frame;
  const Passage passage = follow_cover(crowd, rules_, clearance_, seconds);
  moved(crowd, frame_before);
  // Someone woken or put to sleep is felt twice, or not at all, until the next drawing. So what can wait does.
  const bool has_lost_agent = std::any_of(crowd.cover.begin(), crowd.cover.end(), [](const BoundaryAgent& agent) {
    return agent.walker.state == Walker::State::gone;
  });
  if (!book_.clock().every(drawing_interval) && passage != Passage::blocked && !has_lost_agent) return;
  const bool dissolves = must_dissolve(crowd);
  const float misfit = drop_strays(crowd);
  admit_joiners(crowd);
  lookout_.inspect(crowd, book_.clock());

  const float age = book_.now() - crowd.revised_at;
  // Under the tolerance, so that a crowd splits before its boundary agents part one by one.
  const bool is_torn = misfit > 0.85F * rules_.tolerance || (passage == Passage::blocked && age < settling_time);
  if (dissolves) {
    shaper_.dissolve(crowd);
  } else if (is_torn || passage != Passage::clear || !crowd.disturbances.empty() || crowd.cover.size() < 3 ||
             stretch_between(crowd.frame_when_revised, crowd.frame) > rules_.standards_at(crowd.density).most_stretch ||
             (age > settling_time / 2 && CrowdRules::is_too_fast(length(crowd.velocity), crowd.top_pace))) {
    shaper_.revise(crowd, is_torn);
  } else if (age > settling_time && has_gap(crowd)) {
    ++book_.tally.gaps_filled;
    shaper_.revise(crowd, false);
  }
  crowd.disturbances.clear();
}

/// Foul air, and a change of mind, are matters for each person.
bool Upkeep::must_dissolve(const Crowd& crowd) const {
  if (!world_.atmosphere.is_always_clean() && world_.atmosphere.may_be_foul(crowd.box_on_site().grown(1), book_.now()))
    return true;
  return std::any_of(crowd.cover.begin(), crowd.cover.end(),
                     [&](const BoundaryAgent& agent) { return agent.walker.intent != crowd.intent; });
}

float Upkeep::drop_strays(Crowd& crowd) {
  float misfit = 0;
  const auto agents = static_cast<float>(crowd.cover.size());
  Hull hull;
  const auto dropped = std::erase_if(crowd.cover, [&](const BoundaryAgent& agent) {
    const Walker& walker = agent.walker;
    if (walker.state == Walker::State::gone) return true;
    if (walker.meets_opposition) crowd.disturbances.push_back(walker.position);
    const float strayed = length_squared(walker.position - crowd.frame(agent.anchor));
    misfit += strayed;
    if (strayed < square(rules_.tolerance)) return false;
    if (hull.empty()) hull = crowd.hull_on_site();
    if (depth_in(hull, walker.position) > 0 && walker.intent == crowd.intent) {
      ++book_.tally.moved_inwards;
      put_to_sleep(crowd, walker);
    } else {
      part(crowd, walker);
    }
    return true;
  });
  if (dropped > 0) crowd.shape = 0;
  return std::sqrt(misfit / std::max(1.0F, agents));
}

void Upkeep::part(Crowd& crowd, const Walker& walker) {
  const int owner = dormant_.owner_near(walker.position);
  if (owner >= 0 && crowds_[owner].size() > crowd.size() && walker.intent == crowd.intent &&
      can_travel_together(crowd, crowds_[owner])) {
    ++book_.tally.taken_from_smaller;
    book_.log("take", crowds_[owner].id, crowd.id, 1);
    offer(crowds_[owner], walker);
  } else {
    ++book_.tally.parted;
    shaper_.release(walker);
  }
}

void Upkeep::put_to_sleep(Crowd& crowd, const Walker& walker) {
  constexpr float parcel_reach = 0.9F;  // m
  const Member& member = sleepers_.emplace_back(book_.enrol(crowd, walker.civilian, walker.position));
  for (Parcel& parcel : crowd.parcels) {
    if (length_squared(crowd.frame.linear(parcel.place - member.place)) > square(parcel_reach)) continue;
    parcel.place += (member.place - parcel.place) / ++parcel.people;
    return;
  }
  crowd.parcels.push_back({member.place, 1});
}

bool Upkeep::has_gap(const Crowd& crowd) const {
  Vec2 from = crowd.cover.back().walker.position;
  return std::any_of(crowd.cover.begin(), crowd.cover.end(), [&](const BoundaryAgent& agent) {
    return length_squared(agent.walker.position - std::exchange(from, agent.walker.position)) >
           square(large_gap * crowd.cover_spacing);
  });
}

bool Upkeep::fill_gap_with(Crowd& crowd, const Walker& walker) const {
  for (std::size_t i = 0; i < crowd.cover.size(); ++i) {
    const Vec2 a = crowd.cover[i].walker.position;
    const Vec2 b = crowd.cover[(i + 1) % crowd.cover.size()].walker.position;
    if (length_squared(b - a) < square(small_gap * crowd.cover_spacing) ||
        length_squared(walker.position - (a + b) / 2) > square(crowd.cover_spacing / 2))
      continue;
    crowd.cover.insert(crowd.cover.begin() + static_cast<std::ptrdiff_t>(i) + 1,
                       {walker, crowd.frame.undo(walker.position), walker.position});
    crowd.shape = 0;
    return true;
  }
  return false;
}

void Upkeep::offer(Crowd& crowd, const Walker& joiner) {
  if (crowd.joiners.empty()) takers_.push_back(&crowd);
  crowd.joiners.push_back(joiner);
}

void Upkeep::admit_taken() {
  for (Crowd* crowd : takers_) admit_joiners(*crowd);
  takers_.clear();
}

void Upkeep::admit_joiners(Crowd& crowd) {
  if (crowd.dormant == 0) {
    for (const Walker& walker : crowd.joiners) shaper_.release(walker);
  } else if (!crowd.joiners.empty()) {
    take_in_joiners(crowd);
  }
  crowd.joiners.clear();
  if (!sleepers_.empty()) book_.add_members(crowd, sleepers_);
  sleepers_.clear();
}

void Upkeep::take_in_joiners(Crowd& crowd) {
  // A hull that grew for every straggler would come to cover its neighbours.
  constexpr float room_per_joiner = 10;  // times a member's
  const Hull hull = crowd.hull_on_site();
  const float fair_growth = room_per_joiner * hull_area(hull) / static_cast<float>(crowd.size());
  Hull grown = hull;
  for (const Walker& walker : crowd.joiners) {
    const float growth = area_to_reach(grown, walker.position);
    if (growth > 0 && growth <= fair_growth) extend_hull(grown, walker.position);
  }
  const int people = crowd.size() + static_cast<int>(crowd.joiners.size());
  const bool grows = grown != hull && has_room(grown, people, crowd.density, rules_, clearance_);
  if (grows) {
    crowd.hull = grown;
    for (Vec2& corner : crowd.hull) corner = crowd.frame.undo(corner);
  }
  for (const Walker& walker : crowd.joiners) {
    if (area_to_reach(grows ? grown : hull, walker.position) > 0) {
      shaper_.release(walker);
      continue;
    }
    ++book_.tally.joined;
    crowd.top_pace = std::min(crowd.top_pace, rules_.top_pace(walker.civilian));
    if (!fill_gap_with(crowd, walker)) put_to_sleep(crowd, walker);
  }
}

}  // namespace throng
