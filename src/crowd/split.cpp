#include "crowd/revision.hpp"

namespace throng {
namespace {

/// A line through the site. A group is cut into those who are beyond it and the rest.
struct Cut {
  Vec2 point;
  Vec2 beyond;
};

/// Across the direction in which people are most spread out. A round group is cut along an axis, to leave boxes.
Cut halving(std::span<const Vec2> positions, Vec2 centre, const Box2& box) {
  Vec2 doubled;
  float spread = 0;
  for (const Vec2 p : positions) {
    const Vec2 d = p - centre;
    doubled += {d.x * d.x - d.y * d.y, 2 * d.x * d.y};
    spread += length_squared(d);
  }
  if (length(doubled) < 0.3F * spread) return {box.centre(), box.size().x > box.size().y ? Vec2{1, 0} : Vec2{0, 1}};
  return {centre, turned(Vec2{1, 0}, std::atan2(doubled.y, doubled.x) / 2)};
}

/// Nothing if the group can be a crowd, and it then has its hull.
std::optional<Cut> find_cut(Revision& revision, int number, Clearance& clearance) {
  const float size = revision.crowds[number].grain;
  Group& group = revision.groups[number];
  const Crowd& crowd = revision.crowds[number];
  static thread_local std::vector<Vec2> positions;
  positions.clear();
  Box2 box;
  Vec2 sum;
  for (const std::uint32_t person : group.people) {
    box.include(positions.emplace_back(revision.people[person].position));
    sum += positions.back() - positions[0];
  }
  const auto count = static_cast<float>(positions.size());
  group.centre = positions[0] + sum / count;
  // A new crowd is cut smaller, to leave it room to grow.
  const float reach = (crowd.id == 0 ? 0.75F : 1.0F) * size;
  if (const Box2 room = Box2{group.centre, group.centre}.grown(reach);
      !room.contains(box.min) || !room.contains(box.max))
    return halving(positions, group.centre, box);

  group.hull = convex_hull(positions);
  const float area = group.hull.size() < 3 ? 0 : hull_area(group.hull);
  const bool is_new = crowd.id == 0 && group.parent == no_crowd;
  const float least_density =
      crowd.is_waiting() ? 0 : revision.sleeping_density() * (is_new ? 1 : rules::waking_share / 2);
  constexpr float most_area = 1.8F;                     // times the square of its grain
  const float enclosed = square(std::sqrt(count) - 1);  // those on the hull stand partly outside it
  if (area > most_area * square(size) || enclosed < least_density * area || area < 1)
    return halving(positions, group.centre, box);

  // A little more than a moving hull keeps, or it would need a nudge at once.
  const float margin = rules::wall_margin + 0.02F;
  clearance.look_round(box, margin);
  const auto wall = clearance.wall(group.hull, margin);
  if (!wall) return std::nullopt;
  const Vec2 line = furthest_corner(group.hull, -wall->away) + wall->away * (wall->depth + 0.01F);
  const bool clears_anyone = dot(furthest_corner(group.hull, wall->away) - line, wall->away) > 0;
  return clears_anyone ? Cut{line, wall->away} : halving(positions, group.centre, box);
}

void wake_all(Revision& revision, std::span<const std::uint32_t> people) {
  for (const std::uint32_t person : people) revision.people[person].crowd = no_crowd;
}

/// The larger piece stays the crowd that it was.
void cut_in_two(Revision& revision, int number, const Cut& cut) {
  std::vector<std::uint32_t> kept;
  std::vector<std::uint32_t> rest;
  for (const std::uint32_t person : std::exchange(revision.groups[number].people, {}))
    (dot(revision.people[person].position - cut.point, cut.beyond) > 0 ? kept : rest).push_back(person);
  if (kept.size() < rest.size()) kept.swap(rest);
  if (rest.empty()) return wake_all(revision, kept);
  revision.groups[number].people = std::move(kept);
  if (std::ssize(rest) < rules::fewest_people) return wake_all(revision, rest);
  const int piece = revision.add_crowd(revision.crowds[number]);
  for (const std::uint32_t person : rest) revision.people[person].crowd = piece;
  revision.groups[piece].people = std::move(rest);
  revision.groups[piece].parent = revision.crowds[number].id != 0 ? number : revision.groups[number].parent;
}

}  // namespace

void split(Revision& revision) {
  Clearance clearance(revision.world.site.edges());
  for (int i = 0; i < std::ssize(revision.groups);) {
    if (std::ssize(revision.groups[i].people) < rules::fewest_people) {
      wake_all(revision, std::exchange(revision.groups[i++].people, {}));
    } else if (const std::optional<Cut> cut = find_cut(revision, i, clearance)) {
      cut_in_two(revision, i, *cut);
    } else {
      ++i;
    }
  }
}

}  // namespace throng
