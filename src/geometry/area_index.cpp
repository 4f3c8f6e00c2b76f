#include "geometry/area_index.hpp"

namespace throng {

AreaIndex::AreaIndex(const Shape& shape) : bounds_(throng::bounds(shape)) {
  if (bounds_.empty()) return;
  double rise = 0;
  double sides = 0;
  for_each_side(shape, [&](Point a, Point b) {
    rise += std::abs(b.y - a.y);
    ++sides;
  });
  band_height_ = std::max({rise, bounds_.size().y, 1e-6}) / sides;  // so that a side lies in about two bands
  sides_ = Buckets<Side>(band_at(bounds_.max.y) + 1, [&](auto&& add) {
    for_each_side(shape, [&](Point a, Point b) {
      const Side side = a.y < b.y ? Side{a, b} : Side{b, a};
      for (std::size_t band = band_at(side.low.y); band <= band_at(side.high.y); ++band) add(band, side);
    });
  });
}

template <class Visit>
void AreaIndex::for_each_crossing(double y, Visit&& visit) const {
  if (y < bounds_.min.y || y > bounds_.max.y) return;
  for (const auto& [low, high] : sides_[band_at(y)]) {
    if (low.y <= y && y < high.y) visit(low.x + (y - low.y) * (high.x - low.x) / (high.y - low.y));
  }
}

bool AreaIndex::contains(Point p) const {
  if (!bounds_.contains(p)) return false;
  bool inside = false;
  for_each_crossing(p.y, [&](double x) { inside = inside != (p.x < x); });
  return inside;
}

std::vector<std::pair<double, double>> AreaIndex::spans(double y) const {
  std::vector<double> crossings;
  for_each_crossing(y, [&](double x) { crossings.push_back(x); });
  std::sort(crossings.begin(), crossings.end());
  std::vector<std::pair<double, double>> inside;
  for (std::size_t i = 1; i < crossings.size(); i += 2) inside.emplace_back(crossings[i - 1], crossings[i]);
  return inside;
}

}  // namespace throng
