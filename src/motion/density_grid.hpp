#pragma once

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

/// Persons/m2 on a patch of the site's grid, drawn afresh each cycle. It is how people feel those whom they do not meet
/// one by one.
class DensityGrid {
 public:
  static constexpr float spacing = 1.5F;  // m

  struct Sample {
    float density = 0;
    Vec2 gradient;
  };

  /// Makes it zero, with room to draw and sample within the box, which may be empty.
  void reset(const Box2& box);
  /// Spreads each parcel over the nine nearest nodes.
  void draw(const Affine& frame, std::span<const Parcel> parcels);
  /// Adds the part of another that lies on this one.
  void add(const DensityGrid& other);
  /// Makes up for what was spread into walls.
  void allow_for(WallAllowance& walls);

  bool is_empty() const { return values_.empty(); }
  /// All that it can show lies within this.
  Box2 box() const;
  /// Zero beyond the patch.
  Sample at(Vec2 p) const {
    const Vec2 scaled = p * (1 / spacing);
    const Cell node{static_cast<int>(scaled.x), static_cast<int>(scaled.y)};
    const Cell own = node - corner_;
    if (own.x < 0 || own.y < 0 || own.x + 1 >= size_.x || own.y + 1 >= size_.y) return {};
    const Vec2 within = scaled - Vec2{static_cast<float>(node.x), static_cast<float>(node.y)};
    const float* values = &values_[own.y * size_.x + own.x];
    const float south_slope = values[1] - values[0];
    const float north_slope = values[size_.x + 1] - values[size_.x];
    const float south = values[0] + south_slope * within.x;
    const float north = values[size_.x] + north_slope * within.x;
    return {south + (north - south) * within.y,
            Vec2{south_slope + (north_slope - south_slope) * within.y, north - south} * (1 / spacing)};
  }

 private:
  /// The south-west node, and the number of columns and rows.
  Cell corner_;
  Cell size_;
  std::vector<float> values_;
};

}  // namespace throng
