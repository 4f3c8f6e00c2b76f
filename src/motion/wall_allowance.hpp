#pragma once

#include <vector>

#include "site/site.hpp"

namespace throng {

/// For each node of a DensityGrid, the factor that makes up for what is spread into walls. With it, a crowd is as dense
/// beside them as within.
class WallAllowance {
 public:
  /// Of the factors.
  static constexpr float unit = 1.0F / 512;

  WallAllowance(const Site& site, const Shape& ground) : site_(site), ground_(ground) {}

  /// Row by row, for the tile that starts at this node. Null far from the ground.
  const std::uint16_t* for_tile(Cell corner);
  void prefetch_tile(Cell corner) {
    if (const std::uint16_t* factors = for_tile(corner)) prefetch(std::span(factors, TileIndex::cells_per_tile));
  }

 private:
  /// Left until it is needed, since a run may never have a crowd.
  void measure();

  const Site& site_;
  const Shape& ground_;
  TileIndex nodes_;
  std::vector<std::uint16_t> factors_;
};

}  // namespace throng
