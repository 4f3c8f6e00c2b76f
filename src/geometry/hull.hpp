#pragma once

#include <span>
#include <vector>

#include "base/vec2.hpp"

namespace throng {

/// The corners of a convex polygon, anticlockwise.
using Hull = std::vector<Vec2>;

Hull convex_hull(std::span<const Vec2> points);
/// Grows the hull, of three corners or more, just enough to hold the point.
void extend_hull(Hull& hull, Vec2 p);
float hull_area(const Hull& hull);
/// The area that `extend_hull` would add. 0 if the point is inside.
float area_to_reach(const Hull& hull, Vec2 p);
/// How far inside the hull the point is. Negative outside.
float depth_in(const Hull& hull, Vec2 p);

inline Vec2 furthest_corner(const Hull& hull, Vec2 way) {
  std::size_t best = 0;
  float furthest = 0;
  for (std::size_t i = 1; i < hull.size(); ++i) {
    const float reach = dot(hull[i] - hull[0], way);
    best = reach > furthest ? i : best;
    furthest = std::max(furthest, reach);
  }
  return hull[best];
}

}  // namespace throng
