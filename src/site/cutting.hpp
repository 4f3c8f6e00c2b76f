#pragma once

#include <array>

#include "geometry/shape.hpp"

/// The mesh takes millions of cuts and triangulations, nearly all of them trivial. Only the others go to GEOS.
namespace throng {

/// The side of a line along one of the axes.
struct HalfPlane {
  /// Whether the line is at a value of x, and not of y.
  bool by_x;
  double at;
  bool is_below;
};

Shape part_beside(const Shape& shape, HalfPlane half);
/// As `triangulate`: Delaunay, within the polygon's sides.
std::vector<std::array<Point, 3>> triangulate_small(const Polygon& polygon);

}  // namespace throng
