#include "motion/wall_allowance.hpp"

#include <array>

#include "geometry/area_index.hpp"
#include "motion/density_grid.hpp"

namespace throng {
namespace {

/// The integral of the grid's spline, up to this offset from its node.
double share_before(double offset) {
  const double t = std::min(1.5, std::abs(offset));
  return 0.5 + std::copysign(t < 0.5 ? t * (0.75 - t * t / 3) : 0.5 - square(1.5 - t) * (1.5 - t) / 6, offset);
}

}  // namespace

const std::uint16_t* WallAllowance::for_tile(Cell corner) {
  if (factors_.empty()) measure();
  const int node = nodes_.find(corner);
  return node < 0 ? nullptr : &factors_[node];
}

void WallAllowance::measure() {
  constexpr double spacing = DensityGrid::spacing;
  constexpr double scan_height = 0.125;  // spacings
  constexpr double whole = 60000;
  constexpr double least_share = 0.01;
  // First each node's share of ground, in parts of the whole. Then, in its place, the factor.
  nodes_ = TileIndex(site_.extent(), DensityGrid::spacing);
  const AreaIndex index(site_.to_local(ground_));
  for (int scan = 0; scan * scan_height * spacing < site_.extent().y; ++scan) {
    const double y = (scan + 0.5) * scan_height;
    const int first_row = static_cast<int>(y - 0.5);
    std::array<double, 3> up{};
    for (int row = 0; row < 3; ++row)
      up[row] =
          share_before(y + scan_height / 2 - first_row - row) - share_before(y - scan_height / 2 - first_row - row);
    for (const auto& [west, east] : index.spans(y * spacing)) {
      for (int column = static_cast<int>(west / spacing - 0.5); column < east / spacing + 1.5; ++column) {
        const double across = share_before(east / spacing - column) - share_before(west / spacing - column);
        for (int row = 0; row < 3; ++row) {
          const int node = nodes_.find_or_add({column, first_row + row});
          factors_.resize(nodes_.cell_count());
          factors_[node] += static_cast<std::uint16_t>(across * up[row] * whole);
        }
      }
    }
  }
  factors_.shrink_to_fit();
  for (std::uint16_t& value : factors_) value = std::lround(1 / (std::max(least_share, value / whole) * unit));
}

}  // namespace throng
