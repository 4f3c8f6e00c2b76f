#include "motion/density_grid.hpp"

#include "base/four.hpp"
#include "motion/wall_allowance.hpp"

namespace throng {
namespace {

/// The quadratic B-spline at three nodes, for a point this far past the midpoint of the first two. It leaves next to no
/// pattern when a crowd's parcels turn against the grid.
Four spline(float t) { return Four{0.5F, 0.5F, 0, 0} + t * (Four{-1, 1, 0, 0} + t * Four{0.5F, -1, 0.5F, 0}); }

}  // namespace

void DensityGrid::clear() {
  nodes_.clear();
  values_.clear();
  owners_.clear();
}

int DensityGrid::add_node(Cell cell) {
  if (!nodes_.has_room_for(cell)) return -1;
  const int node = nodes_.find_or_add(cell);
  values_.resize(nodes_.cell_count() / TileIndex::cells_per_tile * values_per_tile);
  if (has_owners_) owners_.resize(nodes_.cell_count(), -1);
  return node;
}

void DensityGrid::add(const Affine& frame, std::span<const Parcel> parcels, int owner) {
  has_owners_ = owner >= 0;
  const Affine to_grid{frame.origin / spacing - Vec2{0.5F, 0.5F}, frame.x_axis / spacing, frame.y_axis / spacing};
  for (const Parcel& parcel : parcels) {
    const Vec2 p = to_grid(parcel.place);
    const Cell corner{static_cast<int>(p.x), static_cast<int>(p.y)};
    const int node = find_or_add(corner);
    if (node < 0) continue;
    const Four across = spline(p.x - static_cast<float>(corner.x)) * (parcel.people * (1 / square(spacing)));
    const Four up = spline(p.y - static_cast<float>(corner.y));
    if (has_owners_) owners_[node] = owner;
    float* values = &values_[offset_of(node)];
    for (int row = 0; row < 3; ++row, values += wide_side) store_four(values, load_four(values) + across * up[row]);
  }
}

/// Adds what was drawn beyond each tile to its neighbour, to the east or to the north.
void DensityGrid::hand_over_margins(Cell direction) {
  const std::size_t outwards = direction.x + direction.y * wide_side;
  const std::size_t along = direction.y + direction.x * wide_side;
  for (int first = 0; first < static_cast<int>(nodes_.cell_count()); first += TileIndex::cells_per_tile) {
    const std::size_t from = offset_of(first) + side * outwards;
    // The corner goes east, and then north with the rest.
    const std::size_t length = direction.x > 0 ? wide_side : side;
    float total = 0;
    for (std::size_t i = 0; i < length; ++i) total += values_[from + i * along];
    const int next = total == 0 ? -1 : find_or_add(nodes_.cell_of(first) + direction * side);
    if (next < 0) continue;
    const std::size_t to = offset_of(next);
    for (std::size_t i = 0; i < length; ++i) {
      values_[to + i * along] += std::exchange(values_[from + i * along], 0.0F);
      values_[to + i * along + outwards] += std::exchange(values_[from + i * along + outwards], 0.0F);
    }
  }
}

/// Copies each tile's first column or row to the margin of the tile before it, for samples that fall between the two.
void DensityGrid::share_first_nodes(Cell direction) {
  const std::size_t outwards = direction.x + direction.y * wide_side;
  const std::size_t along = direction.y + direction.x * wide_side;
  const std::size_t length = direction.x > 0 ? side : side + 1;
  for (int first = 0; first < static_cast<int>(nodes_.cell_count()); first += TileIndex::cells_per_tile) {
    const std::size_t from = offset_of(first);
    float total = 0;
    for (std::size_t i = 0; i < length; ++i) total += values_[from + i * along];
    const int before = total == 0 ? -1 : find_or_add(nodes_.cell_of(first) - direction * side);
    if (before < 0) continue;
    const std::size_t to = offset_of(before) + side * outwards;
    for (std::size_t i = 0; i < length; ++i) values_[to + i * along] = values_[from + i * along];
  }
}

void DensityGrid::finish(WallAllowance& walls) {
  hand_over_margins({1, 0});
  hand_over_margins({0, 1});
  peaks_.clear();
  for (int first = 0; first < static_cast<int>(nodes_.cell_count()); first += TileIndex::cells_per_tile) {
    const std::uint16_t* factors = walls.for_tile(nodes_.cell_of(first));
    const int later = first + 2 * TileIndex::cells_per_tile;
    if (later < static_cast<int>(nodes_.cell_count())) walls.prefetch_tile(nodes_.cell_of(later));
    float* values = &values_[offset_of(first)];
    Four peaks{};
    for (int row = 0; row < side && factors != nullptr; ++row, values += wide_side) {
      for (int column = 0; column < side; column += 4, factors += 4) {
        const Four density = load_four(values + column) * load_four(factors) * WallAllowance::unit;
        store_four(values + column, density);
        peaks = greater(density, peaks);
      }
    }
    peaks_.push_back(std::max({peaks[0], peaks[1], peaks[2], peaks[3]}));
  }
  share_first_nodes({1, 0});
  share_first_nodes({0, 1});
  peaks_.resize(nodes_.cell_count() / TileIndex::cells_per_tile);
}

int DensityGrid::owner_near(Vec2 p) const {
  int owner = -1;
  float least = std::numeric_limits<float>::max();
  const Vec2 south_west = p - Vec2{spacing, spacing};
  nodes_.for_cells_in({south_west, p}, [&](int node, Cell cell) {
    const float distance = length_squared(nodes_.corner_of(cell) - south_west);
    if (owners_[node] < 0 || distance >= least) return;
    least = distance;
    owner = owners_[node];
  });
  return owner;
}

float DensityGrid::peak_in(const Box2& box) const {
  float peak = 0;
  nodes_.for_tiles_in(box.grown(spacing), [&](int tile) { peak = std::max(peak, peaks_[tile]); });
  return peak;
}

}  // namespace throng
