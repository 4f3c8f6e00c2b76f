#include "motion/wall_allowance.hpp"

#include <array>

#include "motion/density_grid.hpp"

namespace throng {
namespace {

constexpr double spacing = DensityGrid::spacing;

/// The integral of the grid's spline, up to this offset from its node.
double share_before(double offset) {
  const double t = std::min(1.5, std::abs(offset));
  return 0.5 + std::copysign(t < 0.5 ? t * (0.75 - t * t / 3) : 0.5 - square(1.5 - t) * (1.5 - t) / 6, offset);
}

}  // namespace

WallAllowance::WallAllowance(const Site& site, const Shape& ground)
    : site_(site),
      ground_(ground),
      columns_((static_cast<int>(site.extent().x / spacing) / side + 1) * side),
      bands_(static_cast<int>(site.extent().y / spacing) / side + 1) {}

void WallAllowance::apply(Cell first, std::span<float> values) {
  const int number = first.y / side;
  if (number >= std::ssize(bands_)) return;
  Band& band = bands_[number];
  if (!band.is_measured) std::call_once(band.once, [&] { measure(number); });
  const int end = std::min(columns_, first.x + static_cast<int>(values.size()));
  for (int west = first.x / side * side; west < end; west += side) {
    const int tile = band.tiles[west / side];
    if (tile < 0) continue;
    const float* factors = &band.factors[tile + first.y % side * side];
    for (int x = std::max(west, first.x); x < std::min(west + side, end); ++x) values[x - first.x] *= factors[x - west];
  }
}

std::vector<float> WallAllowance::shares_in(int band) {
  constexpr int scans_per_row = 8;
  constexpr double scan_height = 1.0 / scans_per_row;
  std::call_once(indexed_, [&] { index_ = std::make_unique<AreaIndex>(site_.to_local(ground_)); });
  // As differences from the node to the west, so that only the ends of a span cost anything.
  std::vector<float> shares(static_cast<std::size_t>(side) * columns_);
  for (int scan = -3 * scans_per_row / 2; scan < side * scans_per_row + scans_per_row / 2; ++scan) {
    const double y = (scan + 0.5) * scan_height;
    const auto spans = index_->spans((band * side + y) * spacing);
    for (int row = std::max(0, static_cast<int>(y - 0.5)); row < std::min<double>(side, y + 1.5); ++row) {
      const double up = share_before(y + scan_height / 2 - row) - share_before(y - scan_height / 2 - row);
      const auto add_end = [&](double x, double weight) {
        const int first = static_cast<int>(x - 0.5);
        for (int column = first; column < first + 4; ++column)
          shares[row * columns_ + column] += weight * (share_before(column - x) - share_before(column - 1 - x));
      };
      for (const auto& [west, east] : spans) {
        add_end(west / spacing, up);
        add_end(east / spacing, -up);
      }
    }
  }
  for (auto row = shares.begin(); row != shares.end(); row += columns_) std::partial_sum(row, row + columns_, row);
  return shares;
}

void WallAllowance::measure(int band) {
  constexpr float least_share = 0.01F;
  constexpr float rounding = 1e-3F;
  const std::vector<float> shares = shares_in(band);
  Band& measured = bands_[band];
  for (int west = 0; west < columns_; west += side) {
    std::array<float, static_cast<std::size_t>(side) * side> factors{};
    bool has_wall = false;
    for (int node = 0; node < side * side; ++node) {
      const float share = shares[node / side * columns_ + west + node % side];
      factors[node] = 1 / std::max(least_share, share);
      has_wall = has_wall || (share > rounding && share < 1 - rounding);
    }
    measured.tiles.push_back(has_wall ? static_cast<int>(measured.factors.size()) : -1);
    if (has_wall) measured.factors.insert(measured.factors.end(), factors.begin(), factors.end());
  }
  measured.factors.shrink_to_fit();
  measured.is_measured = true;
}

}  // namespace throng
