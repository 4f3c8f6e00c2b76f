#pragma once

#include <vector>

#include "site/site.hpp"

namespace throng {

/// The density of dormant civilians, on a grid that the crowds draw on. It is how the awake feel them.
class DormantDensity {
 public:
  static constexpr float spacing = 1.5F;  // m

  struct Sample {
    float density = 0;
    Vec2 gradient;
  };

  /// One that stays empty.
  DormantDensity() = default;
  DormantDensity(const Site& site, const Shape& ground);

  void clear();
  /// Spreads people over the nine nearest nodes. `crowd` becomes the owner of the nearest.
  void add(Vec2 position, float people, int crowd);
  /// Ends a drawing. What was spread into walls is made up for, so that a crowd is as dense beside them as within.
  void allow_for_walls();
  bool is_empty() const { return values_.empty(); }
  Sample at(Vec2 p) const;
  /// A crowd that has people within a spacing or two, or -1.
  int owner_near(Vec2 p) const;

 private:
  int add_node(Cell cell);
  int node(Cell cell) {
    const int index = nodes_.find(cell);
    return index >= 0 ? index : add_node(cell);
  }
  float value(Cell cell) const {
    const int index = nodes_.find(cell);
    return index < 0 ? 0 : values_[index];
  }

  Vec2 extent_;
  TileIndex nodes_;
  /// How much of each node's spread falls on the ground, in parts of `whole`.
  static constexpr float whole = 60000;
  TileIndex ground_nodes_;
  std::vector<std::uint16_t> ground_shares_;
  std::vector<float> values_;
  std::vector<int> owners_;
};

}  // namespace throng
