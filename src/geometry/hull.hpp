#pragma once

#include <span>
#include <vector>

#include "base/vec2.hpp"

namespace throng {

/// The corners of a convex polygon, anticlockwise.
using Hull = std::vector<Vec2>;

Hull convex_hull(std::span<const Vec2> points);
float hull_area(const Hull& hull);
/// How far inside the hull the point is. Negative outside.
float depth_in(const Hull& hull, Vec2 p);

}  // namespace throng
