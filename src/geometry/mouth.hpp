#pragma once

#include "geometry/shape.hpp"

namespace throng {

/// The line across which a flight, a bridge or a lift is entered. That lies on its left.
struct Mouth {
  Point from;
  Point to;

  double width() const { return length(to - from); }
  Point middle() const { return (from + to) / 2; }
  Point inwards() const { return left_of(unit(to - from)); }
  /// The rectangle between two depths, and `aside` metres past each end. Depths under 0 are before the line.
  Shape band(double near, double far, double aside = 0) const {
    const Point a = from - unit(to - from) * aside;
    const Point b = to + unit(to - from) * aside;
    return {{{a + inwards() * near, b + inwards() * near, b + inwards() * far, a + inwards() * far}}};
  }
};

}  // namespace throng
