#pragma once

#include "geometry/shape.hpp"

namespace throng {

/// Where the sides of two drawn polygons face each other, and just fail to meet.
struct DrawingGap {
  Point place;
  double width = 0;  // m, at the widest
};

struct JoinedGround {
  Shape ground;
  std::vector<DrawingGap> closed;
  /// Those taken for walls.
  std::vector<DrawingGap> partitions;
};

/// Merges valid polygons, and fills the gaps of up to 4 cm between them. It leaves a slit or hole that one polygon has
/// by itself, and a gap that `obstacles` fill. It also leaves a partition: a gap of 1 cm or more whose two sides meet
/// anyway where it ends, as at a door. The obstacles are not cut out.
JoinedGround join_pieces(const Shape& pieces, const Shape& obstacles);

}  // namespace throng
