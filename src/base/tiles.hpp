#pragma once

#include <cstdint>
#include <vector>

#include "base/prefetch.hpp"
#include "base/vec2.hpp"

namespace throng {

using Cell = Vector<int>;

/// Numbers the cells of a sparse square grid. Tiles of cells are added on demand, so that arrays indexed by it
/// follow the ground in use and not the bounding box. Cell (0, 0) starts at the site's origin.
class TileIndex {
 public:
  static constexpr int side = 16;
  static constexpr int cells_per_tile = side * side;

  TileIndex() = default;
  TileIndex(Vec2 extent, float cell_size)
      : cell_size_(cell_size),
        per_metre_(1 / cell_size),
        columns_(static_cast<int>(extent.x * per_metre_) / side + 1),
        rows_(static_cast<int>(extent.y * per_metre_) / side + 1),
        slots_(static_cast<std::size_t>(columns_) * rows_, -1) {}

  float cell_size() const { return cell_size_; }
  Cell size_in_tiles() const { return {columns_, rows_}; }
  std::size_t cell_count() const { return tiles_.size() * cells_per_tile; }
  Cell cell_at(Vec2 p) const { return {static_cast<int>(p.x * per_metre_), static_cast<int>(p.y * per_metre_)}; }
  Vec2 corner_of(Cell cell) const { return Vec2{static_cast<float>(cell.x), static_cast<float>(cell.y)} * cell_size_; }
  Vec2 centre_of(Cell cell) const { return corner_of(cell) + Vec2{cell_size_, cell_size_} / 2; }
  Cell cell_of(int index) const {
    return tiles_[index / cells_per_tile] * side + Cell{index % side, index / side % side};
  }

  /// -1 outside the tiles.
  int find(Cell cell) const {
    const unsigned column = static_cast<unsigned>(cell.x) / side;
    const unsigned row = static_cast<unsigned>(cell.y) / side;
    if (column >= static_cast<unsigned>(columns_) || row >= static_cast<unsigned>(rows_)) return -1;
    const int slot = slots_[row * columns_ + column];
    return slot < 0 ? -1 : slot * cells_per_tile + (cell.y & (side - 1)) * side + (cell.x & (side - 1));
  }
  bool has_room_for(Cell cell) const {
    return cell.x >= 0 && cell.y >= 0 && cell.x < columns_ * side && cell.y < rows_ * side;
  }
  /// The cell must lie within the extent.
  int find_or_add(Cell cell) {
    int& slot = slots_[(cell.y / side) * columns_ + cell.x / side];
    if (slot < 0) {
      slot = static_cast<int>(tiles_.size());
      tiles_.push_back(cell / side);
    }
    return slot * cells_per_tile + (cell.y & (side - 1)) * side + (cell.x & (side - 1));
  }
  void clear() {
    for (const Cell tile : tiles_) slots_[tile.y * columns_ + tile.x] = -1;
    tiles_.clear();
  }
  /// Calls visit(number) for each tile that the box overlaps. A tile's cells begin at its number times cells_per_tile.
  template <class Visit>
  void for_tiles_in(const Box2& box, Visit&& visit) const {
    const Cell first = cell_at(box.min) / side;
    const Cell last = cell_at(box.max) / side;
    for (int y = first.y; y <= last.y; ++y) {
      for (int x = first.x; x <= last.x; ++x) {
        if (const int index = find(Cell{x, y} * side); index >= 0) visit(index / cells_per_tile);
      }
    }
  }
  /// Calls visit(index, cell) for each cell of a tile that the box overlaps.
  template <class Visit>
  void for_cells_in(const Box2& box, Visit&& visit) const {
    const Cell first = cell_at(box.min);
    const Cell last = cell_at(box.max);
    for (int y = first.y; y <= last.y; ++y) {
      for (int x = first.x; x <= last.x; ++x) {
        if (const int index = find({x, y}); index >= 0) visit(index, Cell{x, y});
      }
    }
  }
  std::int64_t bytes() const { return static_cast<std::int64_t>(slots_.size() * sizeof(int)); }

 private:
  float cell_size_ = 1;
  float per_metre_ = 1;
  int columns_ = 0;
  int rows_ = 0;
  std::vector<int> slots_;
  std::vector<Cell> tiles_;
};

}  // namespace throng
