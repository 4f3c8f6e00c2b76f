#pragma once

#include <cstdint>
#include <vector>

#include "base/buckets.hpp"
#include "base/vec2.hpp"

namespace throng {

/// Finds which of many boxes overlap a small one. Unlike BoxIndex, it allocates nothing and serves several threads.
class BoxGrid {
 public:
  BoxGrid() = default;
  explicit BoxGrid(std::vector<Box> boxes);

  /// Calls visit(index) once for each.
  template <class Visit>
  void for_each_overlapping(const Box& box, Visit&& visit) const {
    if (!bounds_.overlaps(box)) return;
    for_squares_in(box, [&](std::size_t square) {
      for (const std::uint32_t i : by_square_[square]) {
        const Box& other = boxes_[i];
        const Point first_shared{std::max(box.min.x, other.min.x), std::max(box.min.y, other.min.y)};
        if (other.overlaps(box) && square_at(first_shared) == square) visit(i);
      }
    });
  }

 private:
  std::size_t square_at(Point p) const {
    const auto along = [&](double metres) {
      return static_cast<std::size_t>(std::clamp(metres / side_, 0.0, static_cast<double>(columns_ - 1)));
    };
    return along(p.y - bounds_.min.y) * columns_ + along(p.x - bounds_.min.x);
  }
  template <class Visit>
  void for_squares_in(const Box& box, Visit&& visit) const {
    const std::size_t first = square_at(box.min);
    const std::size_t last = square_at(box.max);
    if (first == last) return visit(first);
    for (std::size_t row = first / columns_; row <= last / columns_; ++row) {
      for (std::size_t column = first % columns_; column <= last % columns_; ++column) visit(row * columns_ + column);
    }
  }

  std::vector<Box> boxes_;
  Box bounds_;
  double side_ = 1;
  /// There are as many rows.
  std::size_t columns_ = 1;
  Buckets<std::uint32_t> by_square_;
};

}  // namespace throng
