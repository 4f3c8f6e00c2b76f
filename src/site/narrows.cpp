#include "site/narrows.hpp"

namespace throng {
namespace {

constexpr float cell_size = 2;  // m

/// Whether there is open ground between the two points, and not a wall along which one leads to the other.
bool is_gap(Vec2 from, Vec2 to, const std::vector<Edge>& near) {
  const Vec2 middle = (from + to) / 2;
  return std::none_of(near.begin(), near.end(), [&](const Edge& edge) {
    return edge.is_wall() && length(edge.nearest(middle) - middle) < 0.7F * length(to - middle);
  });
}

}  // namespace

void Narrows::find() {
  constexpr float widest = 3.0F;  // m
  cells_ = TileIndex(site_.extent(), cell_size);
  std::vector<Edge> near;
  for (const Edge& edge : site_.edges().all()) {
    if (edge.kind == Edge::Kind::exit) mark(edge.from, edge.to());
    if (!edge.begins_at_corner) continue;
    site_.edges().find_in(Box2{edge.from, edge.from}.grown(widest), near);
    for (const Edge& other : near) {
      const Vec2 across = other.nearest(edge.from);
      const bool faces_corner = other.is_wall() && cross(other.along, edge.from - across) >= 0;
      const float width = length(across - edge.from);
      if (faces_corner && width > wall_standoff && width < widest && is_gap(edge.from, across, near))
        mark(edge.from, across);
    }
  }
}

void Narrows::mark(Vec2 from, Vec2 to) {
  constexpr float reach = 3.0F;  // m
  const Box2 box = Box2::of(std::array{from, to}).grown(reach);
  const Cell first = cells_.cell_at(box.min);
  const Cell last = cells_.cell_at(box.max);
  for (int y = first.y; y <= last.y; ++y) {
    for (int x = first.x; x <= last.x; ++x) {
      const Vec2 centre = cells_.centre_of({x, y});
      if (!cells_.has_room_for({x, y}) || length(nearest_on_segment(centre, from, to) - centre) > reach) continue;
      const int cell = cells_.find_or_add({x, y});
      is_marked_.resize(cells_.cell_count());
      is_marked_[cell] = true;
    }
  }
}

}  // namespace throng
