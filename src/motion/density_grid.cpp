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
  owners_.resize(nodes_.cell_count() / 4, -1);
  return node;
}

void DensityGrid::add(const Affine& frame, std::span<const Parcel> parcels, int owner) {
  const Affine to_grid{frame.origin / spacing - Vec2{0.5F, 0.5F}, frame.x_axis / spacing, frame.y_axis / spacing};
  for (const Parcel& parcel : parcels) {
    const Vec2 p = to_grid(parcel.place);
    const Cell corner{static_cast<int>(p.x), static_cast<int>(p.y)};
    const int node = find_or_add(corner);
    if (node < 0) continue;
    const Four across = spline(p.x - static_cast<float>(corner.x)) * (parcel.people * (1 / square(spacing)));
    const Four up = spline(p.y - static_cast<float>(corner.y));
    if (owner >= 0) owners_[plot_of(node)] = owner;
    float* values = &values_[offset_of(node)];
    for (int row = 0; row < 3; ++row, values += wide_side) store_four(values, load_four(values) + across * up[row]);
  }
}

/// Calls visit(offset) for the nodes of a tile that are within `depth` of its west side, its south side, or both.
template <bool west, bool south, int depth, class Visit>
void DensityGrid::for_border(Visit&& visit) {
  for (int row = 0; row < (south ? depth : side); ++row) {
    for (int column = 0; column < (west ? depth : side); ++column) visit(row * wide_side + column);
  }
}

/// Adds what was drawn on the margin of the tile that lies that way. It also makes sure of a tile that will do the same
/// with this one's.
template <bool west, bool south>
void DensityGrid::take_margin(int first) {
  constexpr Cell step{west ? side : 0, south ? side : 0};
  constexpr std::size_t margin = step.x + step.y * wide_side;
  const Cell corner = nodes_.cell_of(first);
  const std::size_t own = offset_of(first);
  if (const int before = nodes_.find(corner - step); before >= 0) {
    const std::size_t theirs = offset_of(before) + margin;
    for_border<west, south, 2>([&](int node) { values_[own + node] += values_[theirs + node]; });
  }
  if (nodes_.find(corner + step) >= 0) return;
  float peak = 0;
  for_border<west, south, 2>([&](int node) { peak = std::max(peak, values_[own + margin + node]); });
  if (peak > 0) add_node(corner + step);
}

/// Copies the first nodes to that margin, for samples that fall between the two tiles.
template <bool west, bool south>
void DensityGrid::share_border(int first) {
  constexpr Cell step{west ? side : 0, south ? side : 0};
  const Cell corner = nodes_.cell_of(first);
  const std::size_t own = offset_of(first);
  int before = nodes_.find(corner - step);
  if (before < 0) {
    float peak = 0;
    for_border<west, south, 1>([&](int node) { peak = std::max(peak, values_[own + node]); });
    if (peak > 0) before = add_node(corner - step);
  }
  if (before < 0) return;
  const std::size_t theirs = offset_of(before) + step.x + step.y * wide_side;
  for_border<west, south, 1>([&](int node) { values_[theirs + node] = values_[own + node]; });
}

/// Returns the tile's highest density.
float DensityGrid::allow_for_walls(int first, const std::uint16_t* factors) {
  float* values = &values_[offset_of(first)];
  Four peaks{};
  for (int row = 0; row < side && factors != nullptr; ++row, values += wide_side) {
    for (int column = 0; column < side; column += 4, factors += 4) {
      const Four density = load_four(values + column) * load_four(factors) * WallAllowance::unit;
      store_four(values + column, density);
      peaks = greater(density, peaks);
    }
  }
  return -least_of(-peaks);
}

/// In one pass, since a city's tiles do not fit the processor's cache. Those added on the way come last.
void DensityGrid::finish(WallAllowance& walls) {
  peaks_.clear();
  for (int first = 0; first < static_cast<int>(nodes_.cell_count()); first += TileIndex::cells_per_tile) {
    if (const int later = first + 2 * TileIndex::cells_per_tile; later < static_cast<int>(nodes_.cell_count())) {
      walls.prefetch_tile(nodes_.cell_of(later));
      throng::prefetch(std::span(values_).subspan(offset_of(later), values_per_tile));
    }
    take_margin<true, false>(first);
    take_margin<false, true>(first);
    take_margin<true, true>(first);
    peaks_.push_back(allow_for_walls(first, walls.for_tile(nodes_.cell_of(first))));
    share_border<true, false>(first);
    share_border<false, true>(first);
    share_border<true, true>(first);
  }
}

int DensityGrid::owner_near(Vec2 p) const {
  constexpr float reach = spacing / 2;
  for (const Vec2 offset : {Vec2{}, {reach, reach}, {-reach, -reach}, {reach, -reach}, {-reach, reach}}) {
    const int node = first_node_of(p + offset);
    if (node >= 0 && owners_[plot_of(node)] >= 0) return owners_[plot_of(node)];
  }
  return -1;
}

float DensityGrid::peak_in(const Box2& box) const {
  float peak = 0;
  nodes_.for_tiles_in(box.grown(spacing), [&](int tile) { peak = std::max(peak, peaks_[tile]); });
  return peak;
}

}  // namespace throng
