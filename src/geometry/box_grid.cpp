#include "geometry/box_grid.hpp"

namespace throng {

BoxGrid::BoxGrid(std::vector<Box> boxes) : boxes_(std::move(boxes)) {
  double covered = 0;
  for (const Box& box : boxes_) {
    if (box.empty()) continue;
    bounds_.include(box.min);
    bounds_.include(box.max);
    covered += box.size().x * box.size().y;
  }
  if (bounds_.empty()) return;
  // About a square for each box, but not so small that large boxes are listed in very many.
  side_ = std::max(1.0, std::max(bounds_.longer_side(), std::sqrt(covered)) / std::sqrt(boxes_.size()));
  columns_ = static_cast<std::size_t>(bounds_.longer_side() / side_) + 1;
  by_square_ = Buckets<std::uint32_t>(columns_ * columns_, [&](auto&& add) {
    for (std::uint32_t i = 0; i < boxes_.size(); ++i) {
      if (!boxes_[i].empty()) for_squares_in(boxes_[i], [&](std::size_t square) { add(square, i); });
    }
  });
}

}  // namespace throng
