#include "crowd/merger.hpp"

#include "crowd/fit.hpp"

namespace throng {

void Merger::try_merging(Crowd& crowd) {
  constexpr float most_waste = 1.4F;  // of the joint hull's area to the sum of theirs
  if (!is_calm(crowd) || crowd.cover.empty()) return;
  Crowd* const other = neighbour_of(crowd);
  if (other == nullptr || !can_travel_together(crowd, *other) || !is_calm(*other) || !move_as_one(crowd, *other))
    return;
  const Hull own = crowd.hull_on_site();
  Hull joint = other->hull_on_site();
  const float separate_area = hull_area(own) + hull_area(joint);
  for (const Vec2 corner : own) extend_hull(joint, corner);
  if (hull_area(joint) > most_waste * separate_area) return;
  if (!has_room(joint, crowd.size() + other->size(), std::max(crowd.density, other->density), rules_, clearance_))
    return;
  const bool is_larger = crowd.size() >= other->size();
  shaper_.merge(is_larger ? crowd : *other, is_larger ? *other : crowd);
}

bool Merger::is_calm(const Crowd& crowd) const {
  return book_.now() - crowd.revised_at > rules_.standards_at(crowd.density).merging_calm;
}

Crowd* Merger::neighbour_of(const Crowd& crowd) const {
  constexpr float probe = 2.5F;  // m
  const auto turn = static_cast<std::size_t>(book_.now() / rules_.formation_interval);
  const Vec2 rim = crowd.cover[turn % crowd.cover.size()].walker.position;
  const int owner = dormant_.owner_near(rim + unit(rim - crowd.box_on_site().centre()) * probe);
  return owner < 0 || &crowds_[owner] == &crowd ? nullptr : &crowds_[owner];
}

bool Merger::move_as_one(const Crowd& a, const Crowd& b) const {
  const float pace = std::max(length(a.velocity), length(b.velocity));
  return length(a.velocity - b.velocity) <= rules_.standards_at(std::max(a.density, b.density)).merging_slip &&
         !CrowdRules::is_too_fast(pace, std::min(a.top_pace, b.top_pace)) &&
         length(a.outlook().heading + b.outlook().heading) / 2 >= rules_.for_queues.least_agreement;
}

}  // namespace throng
