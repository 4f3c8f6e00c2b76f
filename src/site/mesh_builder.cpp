#include "site/mesh_builder.hpp"

#include <unordered_map>

#include "geometry/overlay.hpp"

namespace throng {
namespace {

constexpr double tile_margin = 1;  // m of ground beyond a tile, so that its cut edge is not shrunk as a wall

/// Gives one index to points that lie within a tolerance of each other.
class Welder {
 public:
  explicit Welder(double tolerance) : per_metre_(1 / (2 * tolerance)) {}

  /// The index of an earlier point here, or else `next`, which this point then has.
  std::uint32_t index_of(Point p, std::uint32_t next) {
    for (const double dx : {0.0, -0.5, 0.5}) {
      for (const double dy : {0.0, -0.5, 0.5}) {
        if (const auto found = indices_.find(key(p * per_metre_ + Point{dx, dy})); found != indices_.end())
          return found->second;
      }
    }
    return indices_[key(p * per_metre_)] = next;
  }

 private:
  static std::int64_t key(Point scaled) {
    return static_cast<std::int64_t>(scaled.x) * 1'000'000'007 + static_cast<std::int64_t>(scaled.y);
  }

  double per_metre_;
  std::unordered_map<std::int64_t, std::uint32_t> indices_;
};

/// Halves a range of squares until each is alone, and calls visit(square, its part of the shape).
template <class Visit>
void dice(const Shape& shape, Cell first, Cell end, double side, double margin, Visit&& visit) {
  if (shape.empty()) return;
  const Cell size = end - first;
  if (size == Cell{1, 1}) return visit(first, shape);
  const bool by_x = size.x >= size.y;
  const Cell middle = by_x ? Cell{first.x + size.x / 2, first.y} : Cell{first.x, first.y + size.y / 2};
  // Only the new cut may touch the shape: clipping along an existing side is where clippers go wrong.
  Box low = bounds(shape).grown(1);
  Box high = low;
  (by_x ? low.max.x : low.max.y) = (by_x ? middle.x : middle.y) * side + margin;
  (by_x ? high.min.x : high.min.y) = (by_x ? middle.x : middle.y) * side - margin;
  dice(clip(shape, low), first, by_x ? Cell{middle.x, end.y} : Cell{end.x, middle.y}, side, margin, visit);
  dice(clip(shape, high), middle, end, side, margin, visit);
}

struct Piece {
  Shape shape;
  Marks marks;
};

struct TileMesh {
  Cell tile;
  Shape ground;
  Box box;
  std::vector<Point> vertices;
  std::vector<std::pair<int, Triangle>> triangles_by_cell;
};

std::vector<Piece> marked_pieces(const TileMesh& tile, const std::vector<MarkedArea>& areas,
                                 const std::vector<Box>& area_boxes) {
  std::vector<Piece> pieces{{clip(offset(tile.ground, -wall_standoff), tile.box), {}}};
  for (std::size_t a = 0; a < areas.size(); ++a) {
    if (!area_boxes[a].overlaps(tile.box)) continue;
    const Shape near = clip(areas[a].shape, tile.box.grown(tile_margin));
    for (std::size_t i = 0, count = pieces.size(); i < count && !near.empty(); ++i) {
      if (pieces[i].marks.*areas[a].kind >= 0) continue;
      Piece inside{intersect(pieces[i].shape, near), pieces[i].marks};
      if (inside.shape.empty()) continue;
      inside.marks.*areas[a].kind = areas[a].index;
      inside.marks.is_beyond_wall |= areas[a].is_beyond_wall;
      pieces[i].shape = subtract(pieces[i].shape, near);
      pieces.push_back(std::move(inside));
    }
  }
  return pieces;
}

void triangulate_tile(TileMesh& tile, const std::vector<Piece>& pieces, double cell_size) {
  Welder welder(1e-4);
  const Cell first = tile.tile * TileIndex::side;
  for (const Piece& piece : pieces) {
    dice(piece.shape, first, first + Cell{TileIndex::side, TileIndex::side}, cell_size, 0,
         [&](Cell cell, const Shape& part) {
           for (const Polygon& polygon : part) {
             for (const auto& points : triangulate(polygon)) {
               Triangle triangle{{}, piece.marks};
               for (std::size_t k = 0; k < 3; ++k) {
                 triangle.corners[k] = welder.index_of(points[k] - tile.box.min + Point{1, 1}, tile.vertices.size());
                 if (triangle.corners[k] == tile.vertices.size()) tile.vertices.push_back(points[k]);
               }
               tile.triangles_by_cell.emplace_back((cell.y - first.y) * TileIndex::side + cell.x - first.x, triangle);
             }
           }
         });
  }
  // Larger triangles first, as `locate` is likelier to find a point in them.
  const auto rank = [&](const std::pair<int, Triangle>& entry) {
    const auto& [a, b, c] = entry.second.corners;
    return std::pair(entry.first, -cross(tile.vertices[b] - tile.vertices[a], tile.vertices[c] - tile.vertices[a]));
  };
  std::stable_sort(tile.triangles_by_cell.begin(), tile.triangles_by_cell.end(),
                   [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
}

void add_tile(const TileMesh& tile, Welder& borders, Mesh& mesh) {
  std::vector<std::uint32_t> index;
  for (const Point p : tile.vertices) {
    const auto next = static_cast<std::uint32_t>(mesh.vertices.size());
    index.push_back(tile.box.grown(-1e-3).contains(p) ? next : borders.index_of(p, next));
    if (index.back() == next) mesh.vertices.push_back(to_vec2(p));
  }
  mesh.grid.find_or_add(tile.tile * TileIndex::side);
  auto entry = tile.triangles_by_cell.begin();
  for (int cell = 0; cell < TileIndex::cells_per_tile; ++cell) {
    mesh.first_triangle.push_back(mesh.triangles.size());
    for (; entry != tile.triangles_by_cell.end() && entry->first == cell; ++entry) {
      const auto& [a, b, c] = entry->second.corners;
      if (index[a] != index[b] && index[b] != index[c] && index[c] != index[a])
        mesh.triangles.push_back({{index[a], index[b], index[c]}, entry->second.marks});
    }
  }
}

}  // namespace

Mesh build_mesh(const Shape& ground, const std::vector<MarkedArea>& areas, Vec2 extent, float cell_size,
                const Workers& workers) {
  Mesh mesh{.grid = TileIndex(extent, cell_size)};
  const double tile_side = static_cast<double>(cell_size) * TileIndex::side;
  std::vector<TileMesh> tiles;
  dice(ground, {0, 0}, mesh.grid.size_in_tiles(), tile_side, tile_margin, [&](Cell tile, const Shape& part) {
    const Point corner{tile.x * tile_side, tile.y * tile_side};
    tiles.push_back({tile, part, {corner, corner + Point{tile_side, tile_side}}});
  });
  std::vector<Box> area_boxes;
  area_boxes.reserve(areas.size());
  for (const MarkedArea& area : areas) area_boxes.push_back(bounds(area.shape));

  constexpr std::size_t tiles_at_once = 256;  // bounds the memory of unmerged tiles
  Welder borders(3e-3);                       // neighbouring tiles are shrunk apart, and may differ by millimetres
  for (std::size_t first = 0; first < tiles.size(); first += tiles_at_once) {
    const std::span<TileMesh> batch = std::span(tiles).subspan(first, std::min(tiles_at_once, tiles.size() - first));
    workers.each(batch.size(), [&](std::size_t i) {
      triangulate_tile(batch[i], marked_pieces(batch[i], areas, area_boxes), cell_size);
    });
    for (TileMesh& tile : batch) {
      add_tile(tile, borders, mesh);
      tile = {};
    }
  }
  mesh.first_triangle.push_back(mesh.triangles.size());
  mesh.triangles_at_vertex = Buckets<std::uint32_t>(mesh.vertices.size(), [&](auto&& add) {
    for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
      for (const std::uint32_t vertex : mesh.triangles[t].corners) add(vertex, t);
    }
  });
  return mesh;
}

}  // namespace throng
