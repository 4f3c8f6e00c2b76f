#include "geometry/warp.hpp"

namespace throng {

Warp::Warp(const Box& box, const std::function<Point(Point)>& map) : corner_(box.min) {
  constexpr double widest_spacing = 250;  // m; a parallel bows by 2 mm over this at 60 degrees north
  columns_ = static_cast<int>(box.size().x / widest_spacing) + 1;
  rows_ = static_cast<int>(box.size().y / widest_spacing) + 1;
  spacing_ = {box.size().x / columns_, box.size().y / rows_};
  nodes_.clear();
  for (int row = 0; row <= rows_; ++row) {
    for (int column = 0; column <= columns_; ++column)
      nodes_.push_back(map(corner_ + Point{column * spacing_.x, row * spacing_.y}));
  }
}

Point Warp::operator()(Point p) const {
  const Point at{(p.x - corner_.x) / spacing_.x, (p.y - corner_.y) / spacing_.y};
  const int column = static_cast<int>(std::clamp(at.x, 0.0, columns_ - 1.0));
  const int row = static_cast<int>(std::clamp(at.y, 0.0, rows_ - 1.0));
  const auto along = [&](int line) {
    const Point* west = &nodes_[line * (columns_ + 1) + column];
    return west[0] + (west[1] - west[0]) * (at.x - column);
  };
  const Point south = along(row);
  return south + (along(row + 1) - south) * (at.y - row);
}

}  // namespace throng
