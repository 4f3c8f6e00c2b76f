#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/tiles.hpp"

namespace throng {

class WallAllowance;

/// A head count at a place.
struct Parcel {
  Vec2 place;
  float people = 0;
};

/// Persons/m2 on a sparse grid, drawn afresh each second. It is how people feel those whom they do not meet one by one.
class DensityGrid {
 public:
  static constexpr float spacing = 1.5F;  // m

  struct Sample {
    float density = 0;
    Vec2 gradient;
  };

  /// One that stays empty.
  DensityGrid() = default;
  explicit DensityGrid(Vec2 extent) : nodes_(extent, spacing) {}

  void clear();
  /// Spreads each parcel over the nine nearest nodes. `owner` gets the nearest; it is -1 for all of a drawing or none.
  void add(const Affine& frame, std::span<const Parcel> parcels, int owner);
  /// Ends a drawing.
  void finish(WallAllowance& walls);

  bool is_empty() const { return values_.empty(); }
  /// If not, the density is next to nothing.
  bool has_tile_at(Vec2 p) const { return nodes_.find(nodes_.cell_at(p)) >= 0; }
  void prefetch(Vec2 p) const {
    const int node = nodes_.find(nodes_.cell_at(p));
    if (node < 0) return;
    prefetch_at(&values_[offset_of(node)]);
    prefetch_at(&values_[offset_of(node) + wide_side]);
  }
  Sample at(Vec2 p) const {
    const Cell cell = nodes_.cell_at(p);
    const auto [south_west, south_east, north_west, north_east] = corners(cell);
    const Vec2 within = (p - nodes_.corner_of(cell)) * (1 / spacing);
    const float south_slope = south_east - south_west;
    const float north_slope = north_east - north_west;
    const float south = south_west + south_slope * within.x;
    const float north = north_west + north_slope * within.x;
    return {south + (north - south) * within.y,
            Vec2{south_slope + (north_slope - south_slope) * within.y, north - south} * (1 / spacing)};
  }
  /// Of a parcel within a spacing or two, or -1.
  int owner_near(Vec2 p) const;
  /// No less than the highest density in the box.
  float peak_in(const Box2& box) const;

 private:
  static constexpr int side = TileIndex::side;
  /// A tile has two more rows and columns, so that neither a parcel nor a sample straddles tiles.
  static constexpr int wide_side = side + 2;
  static constexpr int values_per_tile = wide_side * wide_side + 4;

  static std::size_t offset_of(unsigned node) {
    return node / TileIndex::cells_per_tile * values_per_tile + node / side % side * wide_side + node % side;
  }
  /// -1 beyond the site.
  int find_or_add(Cell cell) {
    const int node = nodes_.find(cell);
    return node >= 0 ? node : add_node(cell);
  }
  int add_node(Cell cell);
  void hand_over_margins(Cell direction);
  void share_first_nodes(Cell direction);
  std::array<float, 4> corners(Cell cell) const {
    const int node = nodes_.find(cell);
    if (node < 0) return {};
    const float* values = &values_[offset_of(node)];
    return {values[0], values[1], values[wide_side], values[wide_side + 1]};
  }

  TileIndex nodes_;
  std::vector<float> values_;
  /// By the node south-west of the one that is owned.
  std::vector<int> owners_;
  bool has_owners_ = false;
  /// By tile.
  std::vector<float> peaks_;
};

}  // namespace throng
