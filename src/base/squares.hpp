#pragma once

#include <span>
#include <vector>

#include "base/vec2.hpp"

namespace throng {

/// A count for each square of a box. What lies outside counts in the nearest.
class Squares {
 public:
  Squares(const Box2& box, float side, std::vector<int>& storage)
      : corner_(box.min), per_metre_(1 / side), columns_(static_cast<int>(box.longer_side() / side) + 1) {
    storage.assign(square<std::size_t>(columns_), 0);
    counts_ = storage;
  }

  int& operator[](Vec2 p) const { return counts_[number(p.y - corner_.y) * columns_ + number(p.x - corner_.x)]; }
  /// Of the squares that the box overlaps.
  int sum_in(const Box2& box) const {
    const int first = number(box.min.x - corner_.x);
    const int last = number(box.max.x - corner_.x);
    int sum = 0;
    for (int row = number(box.min.y - corner_.y); row <= number(box.max.y - corner_.y); ++row) {
      for (int column = first; column <= last; ++column) sum += counts_[row * columns_ + column];
    }
    return sum;
  }

 private:
  int number(float offset) const { return std::min(std::max(0, static_cast<int>(offset * per_metre_)), columns_ - 1); }

  Vec2 corner_;
  float per_metre_;
  int columns_;
  std::span<int> counts_;
};

}  // namespace throng
