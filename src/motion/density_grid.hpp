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
  /// Spreads each parcel over the nine nearest nodes. An owner, unless it is -1, gets the plot that it is in.
  void add(const Affine& frame, std::span<const Parcel> parcels, int owner = -1);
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
  void prefetch_owner(Vec2 p) const {
    if (const int node = first_node_of(p); node >= 0) prefetch_at(&owners_[plot_of(node)]);
  }
  /// Of a parcel within about two spacings, or -1.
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
  /// The south-west one of the nine that a parcel there is spread over, or -1.
  int first_node_of(Vec2 p) const { return nodes_.find(nodes_.cell_at(p - Vec2{spacing, spacing} / 2)); }
  /// A plot is two such nodes by two.
  static std::size_t plot_of(unsigned node) { return node / (2 * side) * (side / 2) + node % side / 2; }
  /// -1 beyond the site.
  int find_or_add(Cell cell) {
    const int node = nodes_.find(cell);
    return node >= 0 ? node : add_node(cell);
  }
  int add_node(Cell cell);
  template <bool west, bool south, int depth, class Visit>
  static void for_border(Visit&& visit);
  // A tile is named by its first node.
  template <bool west, bool south>
  void take_margin(int first);
  template <bool west, bool south>
  void share_border(int first);
  float allow_for_walls(int first, const std::uint16_t* factors);
  std::array<float, 4> corners(Cell cell) const {
    const int node = nodes_.find(cell);
    if (node < 0) return {};
    const float* values = &values_[offset_of(node)];
    return {values[0], values[1], values[wide_side], values[wide_side + 1]};
  }

  TileIndex nodes_;
  std::vector<float> values_;
  /// By plot: the last to draw there.
  std::vector<int> owners_;
  /// By tile.
  std::vector<float> peaks_;
};

}  // namespace throng
