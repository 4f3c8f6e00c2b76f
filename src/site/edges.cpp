#include "site/edges.hpp"

#include <set>

namespace throng {

Edges::Edges(std::vector<Edge> edges, TileIndex grid) : edges_(std::move(edges)), grid_(std::move(grid)) {
  const float half_cell = grid_.cell_size() / 2;
  by_cell_ = Buckets<std::uint32_t>(grid_.cell_count(), [&](auto&& add) {
    for (std::uint32_t i = 0; i < edges_.size(); ++i) {
      const Edge& edge = edges_[i];
      const float furthest_centre = reach + half_cell * (std::abs(edge.along.x) + std::abs(edge.along.y));
      grid_.for_cells_in(edge.box().grown(reach), [&](int index, Cell cell) {
        if (std::abs(cross(edge.along, grid_.centre_of(cell) - edge.from)) <= furthest_centre) add(index, i);
      });
    }
  });
  const std::size_t tiles = grid_.cell_count() / TileIndex::cells_per_tile;
  by_tile_ = Buckets<std::uint32_t>(tiles, [&](auto&& add) {
    for (std::size_t tile = 0; tile < tiles; ++tile) {
      std::set<std::uint32_t> in_tile;
      for (int cell = 0; cell < TileIndex::cells_per_tile; ++cell) {
        for (const std::uint32_t edge : by_cell_[tile * TileIndex::cells_per_tile + cell]) in_tile.insert(edge);
      }
      for (const std::uint32_t edge : in_tile) add(tile, edge);
    }
  });
}

void Edges::collect(const Box2& box, std::vector<std::uint32_t>& found) const {
  found.clear();
  grid_.for_tiles_in(box, [&](int tile) {
    for (const std::uint32_t index : by_tile_[tile]) {
      if (edges_[index].box().overlaps(box)) found.push_back(index);
    }
  });
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
}

bool Edges::in_sight(Vec2 a, Vec2 b) const {
  const int samples = static_cast<int>(length(b - a) / (2 * reach)) + 1;
  const std::uint32_t* tested = nullptr;
  for (int i = 0; i < samples; ++i) {
    const auto candidates = near(a + (b - a) * ((static_cast<float>(i) + 0.5F) / static_cast<float>(samples)));
    if (candidates.empty() || std::exchange(tested, candidates.data()) == candidates.data()) continue;
    for (const std::uint32_t index : candidates) {
      const Edge& edge = edges_[index];
      if (edge.is_wall() && crossing(a, b, edge.from, edge.to()) != 0) return false;
    }
  }
  return true;
}

}  // namespace throng
