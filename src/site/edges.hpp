#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buckets.hpp"
#include "base/tiles.hpp"

namespace throng {

/// A straight piece of wall, with the ground on its left, or of the outline of a marked area.
struct Edge {
  /// A wall within an exit is the end of the drawing, not an obstacle that people see ahead. A `landing` is where
  /// people change level: the outline of an apron, or the door of a lift.
  enum class Kind : std::uint8_t { wall, wall_in_exit, exit, barrier, zone, landing };

  Vec2 from;
  Vec2 along;
  float length = 0;
  Kind kind = Kind::wall;
  /// Whether a wall begins at a corner that juts into the ground. Every bottleneck has such corners.
  bool begins_at_corner = false;
  /// Of the exit or barrier.
  std::int16_t index = 0;

  bool is_wall() const { return kind <= Kind::wall_in_exit; }
  Vec2 to() const { return from + along * length; }
  Box2 box() const { return Box2::of(std::array{from, to()}); }
  Vec2 nearest(Vec2 p) const { return from + along * std::clamp(dot(p - from, along), 0.0F, length); }
};

/// Finds the edges near a place.
class Edges {
 public:
  /// `near` finds every edge within this distance.
  static constexpr float reach = 1.3F;  // m

  Edges() = default;
  Edges(std::vector<Edge> edges, TileIndex grid, Vec2 extent);

  const Edge& operator[](std::uint32_t index) const { return edges_[index]; }
  const std::vector<Edge>& all() const { return edges_; }
  std::span<const std::uint32_t> near(Vec2 p) const {
    const int cell = grid_.find(grid_.cell_at(p));
    return cell < 0 ? std::span<const std::uint32_t>() : by_cell_[cell];
  }
  /// For `near`, in a cell of the mesh.
  void prefetch_cell(int cell) const { by_cell_.prefetch_key(cell); }
  /// Lists each edge whose own box overlaps this one, once.
  void find_in(const Box2& box, std::vector<Edge>& found) const;
  /// True only if no edge of any kind is within the margin of a short way. It errs towards false.
  bool is_clear_way(Vec2 a, Vec2 b, float margin) const;
  /// Whether no wall lies between two points.
  bool in_sight(Vec2 a, Vec2 b) const;
  std::int64_t bytes() const {
    return bytes_of(edges_) + grid_.bytes() + by_cell_.bytes() + blocks_.bytes() + by_block_.bytes();
  }

 private:
  /// About the size of a crowd.
  static constexpr float block_side = 24;  // m
  std::vector<Edge> edges_;
  TileIndex grid_;
  Buckets<std::uint32_t> by_cell_;
  TileIndex blocks_;
  Buckets<Edge> by_block_;
};

}  // namespace throng
