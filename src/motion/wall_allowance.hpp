#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "geometry/area_index.hpp"
#include "site/site.hpp"

namespace throng {

/// For each node of a DensityGrid, the factor that makes up for what is spread into walls. With it, a crowd is as dense
/// beside them as within. Any thread may call.
class WallAllowance {
 public:
  WallAllowance(const Site& site, const Shape& ground);

  /// Scales the values of the nodes that run east from this one.
  void apply(Cell first, std::span<float> values);

 private:
  static constexpr int side = 16;  // nodes to a tile

  /// A row of tiles. It is measured when first needed, since much of a site never has a crowd.
  struct Band {
    std::once_flag once;
    /// Far quicker to test.
    std::atomic<bool> is_measured = false;
    /// By column: where the tile's factors begin, or -1 if it has no wall.
    std::vector<int> tiles;
    std::vector<float> factors;
  };

  /// Row by row, the share of each node's spline that lies on the ground.
  std::vector<float> shares_in(int band);
  void measure(int band);

  const Site& site_;
  const Shape& ground_;
  int columns_;
  std::once_flag indexed_;
  std::unique_ptr<AreaIndex> index_;
  std::vector<Band> bands_;
};

}  // namespace throng
