#pragma once

#include <functional>
#include <vector>

#include "base/vec2.hpp"

namespace throng {

/// A smooth map of the plane, such as a projection, sampled on a lattice: quick, and safe for several threads.
class Warp {
 public:
  /// Maps everything to (0, 0).
  Warp() = default;
  /// `box` is in metres. A projection is matched there to a few millimetres, and extended in straight lines beyond.
  Warp(const Box& box, const std::function<Point(Point)>& map);

  Point operator()(Point p) const;

 private:
  Point corner_;
  Point spacing_{1, 1};
  int columns_ = 1;
  int rows_ = 1;
  /// By row, then column, with one more of each than there are cells.
  std::vector<Point> nodes_ = std::vector<Point>(4);
};

}  // namespace throng
