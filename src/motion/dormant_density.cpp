#include "motion/dormant_density.hpp"

#include <array>

#include "geometry/area_index.hpp"

namespace throng {
namespace {

constexpr int side = TileIndex::side;

/// The quadratic B-spline, which leaves next to no pattern when a crowd's parcels turn against the grid.
std::array<float, 3> spline(float offset) {
  return {0.5F * square(0.5F - offset), 0.75F - square(offset), 0.5F * square(0.5F + offset)};
}

bool fits_in_tile(Cell corner, int size) {
  return (corner.x & (side - 1)) <= side - size && (corner.y & (side - 1)) <= side - size;
}

}  // namespace

DormantDensity::DormantDensity(const Site& site, const Shape& ground)
    : extent_(site.extent()), nodes_(extent_, spacing), ground_nodes_(nodes_) {
  constexpr int scans_per_node = 4;
  // The spline's integral, up to this offset from its node.
  const auto share_before = [](double offset) {
    const double t = std::min(1.5, std::abs(offset));
    return 0.5 + std::copysign(t < 0.5 ? t * (0.75 - t * t / 3) : 0.5 - square(1.5 - t) * (1.5 - t) / 6, offset);
  };
  const AreaIndex index(site.to_local(ground));
  for (int scan = 0; static_cast<float>(scan) * spacing < extent_.y * scans_per_node; ++scan) {
    const float y = (static_cast<float>(scan) + 0.5F) / scans_per_node;
    const int first_row = static_cast<int>(y - 0.5F);
    const auto up = spline(y - static_cast<float>(first_row + 1));
    for (const auto& [west, east] : index.spans(y * spacing)) {
      for (int column = static_cast<int>(west / spacing - 0.5); column < east / spacing + 1.5; ++column) {
        const double across = share_before(east / spacing - column) - share_before(west / spacing - column);
        for (int row = 0; row < 3; ++row) {
          const int node = ground_nodes_.find_or_add({column, first_row + row});
          ground_shares_.resize(ground_nodes_.cell_count());
          ground_shares_[node] += static_cast<std::uint16_t>(across * up[row] * (whole / scans_per_node));
        }
      }
    }
  }
  ground_shares_.shrink_to_fit();
}

void DormantDensity::allow_for_walls() {
  for (std::size_t first = 0; first < values_.size(); first += TileIndex::cells_per_tile) {
    const int ground = ground_nodes_.find(nodes_.cell_of(static_cast<int>(first)));
    if (ground < 0) continue;
    for (int i = 0; i < TileIndex::cells_per_tile; ++i)
      values_[first + i] *= whole / std::max<float>(ground_shares_[ground + i], whole / 100);
  }
}

void DormantDensity::clear() {
  nodes_.clear();
  values_.clear();
  owners_.clear();
}

int DormantDensity::add_node(Cell cell) {
  const int index = nodes_.find_or_add(cell);
  values_.resize(nodes_.cell_count());
  owners_.resize(nodes_.cell_count(), -1);
  return index;
}

void DormantDensity::add(Vec2 position, float people, int crowd) {
  if (!Box2{{}, extent_}.grown(-3 * spacing).contains(position)) return;
  const Vec2 scaled = position * (1 / spacing);
  const Cell first{static_cast<int>(scaled.x - 0.5F), static_cast<int>(scaled.y - 0.5F)};
  const auto across = spline(scaled.x - static_cast<float>(first.x + 1));
  const auto up = spline(scaled.y - static_cast<float>(first.y + 1));
  const float density = people * (1 / square(spacing));
  if (fits_in_tile(first, 3)) {
    const int corner = node(first);
    for (int row = 0; row < 3; ++row) {
      for (int column = 0; column < 3; ++column)
        values_[corner + row * side + column] += density * up[row] * across[column];
    }
    owners_[corner + side + 1] = crowd;
    return;
  }
  for (int row = 0; row < 3; ++row) {
    int index = 0;
    for (int column = 0; column < 3; ++column) {
      index = column == 0 || ((first.x + column) & (side - 1)) == 0 ? node(first + Cell{column, row}) : index + 1;
      values_[index] += density * up[row] * across[column];
      if (row == 1 && column == 1) owners_[index] = crowd;
    }
  }
}

DormantDensity::Sample DormantDensity::at(Vec2 p) const {
  const Cell cell = nodes_.cell_at(p);
  std::array<float, 4> corners{};
  if (fits_in_tile(cell, 2)) {
    const int index = nodes_.find(cell);
    if (index < 0) return {};
    corners = {values_[index], values_[index + 1], values_[index + side], values_[index + side + 1]};
  } else {
    corners = {value(cell), value(cell + Cell{1, 0}), value(cell + Cell{0, 1}), value(cell + Cell{1, 1})};
  }
  const Vec2 within = (p - nodes_.corner_of(cell)) * (1 / spacing);
  const float south_slope = corners[1] - corners[0];
  const float north_slope = corners[3] - corners[2];
  const float south = corners[0] + south_slope * within.x;
  const float north = corners[2] + north_slope * within.x;
  return {south + (north - south) * within.y,
          Vec2{south_slope + (north_slope - south_slope) * within.y, north - south} * (1 / spacing)};
}

int DormantDensity::owner_near(Vec2 p) const {
  int owner = -1;
  float least = std::numeric_limits<float>::max();
  nodes_.for_cells_in({p, p + Vec2{spacing, spacing}}, [&](int index, Cell cell) {
    const float distance = length_squared(nodes_.corner_of(cell) - p);
    if (owners_[index] < 0 || distance >= least) return;
    least = distance;
    owner = owners_[index];
  });
  return owner;
}

}  // namespace throng
