#include "site/mesh.hpp"

namespace throng {

Mesh::Nearest Mesh::nearest_from_outside(Vec2 p, float reach) const {
  Nearest best{p, {}};
  float least = square(reach);
  grid.for_cells_in(Box2{p, p}.grown(reach), [&](int cell, Cell) {
    for (std::uint32_t t = first_triangle[cell]; t < first_triangle[cell + 1]; ++t) {
      const std::array<float, 3> areas = corner_areas(t, p);
      for (int k = 0; k < 3; ++k) {
        if (areas[k] > 0) continue;  // only a side that faces the point can be nearest
        const int from = (k + 1) % 3;
        const int to = (k + 2) % 3;
        const Vec2 side = corner(t, to) - corner(t, from);
        const float share = std::clamp(dot(p - corner(t, from), side) / (length_squared(side) + 1e-20F), 0.0F, 1.0F);
        const Vec2 point = corner(t, from) + side * share;
        if (length_squared(point - p) >= least) continue;
        least = length_squared(point - p);
        best = {point, {static_cast<int>(t)}};
        best.spot.weights[from] = 1 - share;
        best.spot.weights[to] = share;
      }
    }
  });
  return best;
}

}  // namespace throng
