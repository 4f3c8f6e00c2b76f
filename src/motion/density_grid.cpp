#include "motion/density_grid.hpp"

#include "base/four.hpp"
#include "motion/wall_allowance.hpp"

namespace throng {
namespace {

/// The quadratic B-spline at three nodes, for a point this far past the midpoint of the first two. It leaves next to no
/// pattern when a crowd's parcels turn against the grid.
Four spline(float t) { return Four{0.5F, 0.5F, 0, 0} + t * (Four{-1, 1, 0, 0} + t * Four{0.5F, -1, 0.5F, 0}); }

Cell node_before(Vec2 p) {
  return {std::max(0, static_cast<int>(p.x / DensityGrid::spacing)),
          std::max(0, static_cast<int>(p.y / DensityGrid::spacing))};
}

}  // namespace

void DensityGrid::reset(const Box2& box) {
  corner_ = box.empty() ? Cell{} : node_before(box.min - Vec2{spacing, spacing});
  // A parcel writes four columns, the last with nothing.
  size_ = box.empty() ? Cell{} : node_before(box.max) + Cell{4, 3} - corner_;
  const std::size_t nodes = static_cast<std::size_t>(size_.x) * size_.y;
  if (values_.capacity() > 2 * nodes) values_ = std::vector<float>();
  values_.assign(nodes, 0);
}

Box2 DensityGrid::box() const {
  const auto place = [](Cell node) { return Vec2{static_cast<float>(node.x), static_cast<float>(node.y)} * spacing; };
  return is_empty() ? Box2{} : Box2{place(corner_ - Cell{1, 1}), place(corner_ + size_)};
}

void DensityGrid::draw(const Affine& frame, std::span<const Parcel> parcels) {
  const Affine to_grid{frame.origin / spacing - Vec2{0.5F, 0.5F}, frame.x_axis / spacing, frame.y_axis / spacing};
  for (const Parcel& parcel : parcels) {
    const Vec2 p = to_grid(parcel.place);
    const Cell node{static_cast<int>(p.x), static_cast<int>(p.y)};
    const Cell own = node - corner_;
    if (own.x < 0 || own.y < 0 || own.x + 4 > size_.x || own.y + 3 > size_.y) continue;
    const Four across = spline(p.x - static_cast<float>(node.x)) * (parcel.people * (1 / square(spacing)));
    const Four up = spline(p.y - static_cast<float>(node.y));
    float* values = &values_[own.y * size_.x + own.x];
    for (int row = 0; row < 3; ++row, values += size_.x) store_four(values, load_four(values) + across * up[row]);
  }
}

void DensityGrid::add(const DensityGrid& other) {
  const Cell shift = other.corner_ - corner_;
  const int first = std::max(0, shift.x);
  const int count = std::min(size_.x, shift.x + other.size_.x) - first;
  for (int row = std::max(0, shift.y); count > 0 && row < std::min(size_.y, shift.y + other.size_.y); ++row) {
    float* __restrict to = &values_[row * size_.x + first];
    const float* __restrict from = &other.values_[(row - shift.y) * other.size_.x + first - shift.x];
    for (int k = 0; k < count; ++k) to[k] += from[k];
  }
}

void DensityGrid::allow_for(WallAllowance& walls) {
  for (int row = 0; row < size_.y; ++row)
    walls.apply(corner_ + Cell{0, row}, std::span(values_).subspan(static_cast<std::size_t>(row) * size_.x, size_.x));
}

}  // namespace throng
