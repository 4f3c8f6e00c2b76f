#pragma once

#include "base/workers.hpp"
#include "geometry/shape.hpp"
#include "site/mesh.hpp"

namespace throng {

/// An area whose outline the mesh must follow.
struct MarkedArea {
  Shape shape;
  /// Null for an apron.
  std::int16_t Marks::*kind;
  std::int16_t index;
  bool is_beyond_wall = false;
};

/// Where two areas of a kind overlap, the earlier one holds.
Mesh build_mesh(const Shape& ground, const std::vector<MarkedArea>& areas, Vec2 extent, float cell_size,
                const Workers& workers);

}  // namespace throng
