#pragma once

#include "geometry/shape.hpp"

namespace throng {

/// A stretch of wall with no sharp corner in it. The ground is on its left.
struct Face {
  Path line;

  double width() const;
  Point middle() const { return (line.front() + line.back()) / 2; }
  Point inwards() const { return left_of(unit(line.back() - line.front())); }
  /// The band between two distances into the ground. Negative ones lie behind the wall.
  Shape band(double from, double to) const;
  /// Longer at each end, or shorter if negative.
  Face extended(double by) const;
};

/// The stretches of wall that have some of the shape straight before or behind them, within these distances. The widest
/// comes first.
std::vector<Face> faces_along(const Shape& shape, const Shape& ground, double before, double behind);

}  // namespace throng
