#pragma once

#include <utility>
#include <vector>

#include "base/buckets.hpp"
#include "geometry/shape.hpp"

namespace throng {

/// Fast point-in-shape tests and scan lines. The shape's polygons must not overlap.
class AreaIndex {
 public:
  explicit AreaIndex(const Shape& shape);

  const Box& bounds() const { return bounds_; }
  bool contains(Point p) const;
  bool contains(Vec2 p) const { return contains(to_point(p)); }
  /// The stretches of x, from west to east, in which the line at this y is inside.
  std::vector<std::pair<double, double>> spans(double y) const;

 private:
  struct Side {
    Point low;
    Point high;
  };
  std::size_t band_at(double y) const { return static_cast<std::size_t>((y - bounds_.min.y) / band_height_); }
  template <class Visit>
  void for_each_crossing(double y, Visit&& visit) const;

  Box bounds_;
  double band_height_ = 1;
  Buckets<Side> sides_;
};

}  // namespace throng
