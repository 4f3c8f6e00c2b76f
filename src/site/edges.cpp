#include "site/edges.hpp"

namespace throng {

Edges::Edges(std::vector<Edge> edges, TileIndex grid, Vec2 extent)
    : edges_(std::move(edges)), grid_(std::move(grid)), blocks_(extent + Vec2{block_side, block_side}, block_side) {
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
  const auto for_blocks_of = [&](const Edge& edge, auto&& visit) {
    const Cell first = blocks_.cell_at(edge.box().min);
    const Cell last = blocks_.cell_at(edge.box().max);
    for (int y = first.y; y <= last.y; ++y) {
      for (int x = first.x; x <= last.x; ++x) visit(blocks_.find_or_add({x, y}));
    }
  };
  for (const Edge& edge : edges_) for_blocks_of(edge, [](int) {});
  by_block_ = Buckets<Edge>(blocks_.cell_count(), [&](auto&& add) {
    for (const Edge& edge : edges_) for_blocks_of(edge, [&](int block) { add(block, edge); });
  });
}

void Edges::find_in(const Box2& box, std::vector<Edge>& found) const {
  std::size_t count = 0;
  blocks_.for_cells_in(box, [&](int block, Cell cell) {
    const std::span<const Edge> edges = by_block_[block];
    if (found.size() < count + edges.size()) found.resize(count + edges.size());
    for (const Edge& edge : edges) {
      const Box2 own = edge.box();
      const Vec2 low{std::max(own.min.x, box.min.x), std::max(own.min.y, box.min.y)};
      const Vec2 high{std::min(own.max.x, box.max.x), std::min(own.max.y, box.max.y)};
      // The edge may be listed in several blocks. It counts in the one where the overlap begins, which is never further
      // east or north. All this has no branch to mispredict.
      const Cell shift = blocks_.cell_at(low) - cell;
      const float overlap = std::min(high.x - low.x, high.y - low.y);
      found[count] = edge;
      count += static_cast<std::size_t>(overlap >= 0) & static_cast<std::size_t>(shift.x + shift.y == 0);
    }
  });
  found.resize(count);
}

bool Edges::is_clear_way(Vec2 a, Vec2 b, float margin) const {
  if (length_squared(b - a) > square(2 * (reach - margin))) return false;
  float least_gap = margin;
  for (const std::uint32_t index : near((a + b) / 2)) {
    const Edge& edge = edges_[index];
    const auto [right, left] = std::minmax({cross(edge.along, a - edge.from), cross(edge.along, b - edge.from)});
    const auto [rear, front] = std::minmax({dot(edge.along, a - edge.from), dot(edge.along, b - edge.from)});
    least_gap = std::min(least_gap, std::max(std::max(right, -left), std::max(rear - edge.length, -front)));
  }
  return least_gap >= margin;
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
