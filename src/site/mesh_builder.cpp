#include "site/mesh_builder.hpp"

#include <numeric>
#include <unordered_map>

#include "geometry/overlay.hpp"
#include "site/cutting.hpp"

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

/// The same within one tile, where each point is filed under the nearest corner of a cell.
class TileWelder {
 public:
  TileWelder(Point corner, double cell_size) : corner_(corner), cell_size_(cell_size) { last_.fill(-1); }

  std::uint32_t index_of(Point p, std::vector<Point>& points) {
    constexpr double tolerance = 2e-4;  // m
    const auto file_of = [&](double metres) {
      return std::clamp(static_cast<int>(std::lround(metres / cell_size_)), 0, TileIndex::side);
    };
    const Point within = p - corner_;
    for (int y = file_of(within.y - tolerance); y <= file_of(within.y + tolerance); ++y) {
      for (int x = file_of(within.x - tolerance); x <= file_of(within.x + tolerance); ++x) {
        for (int i = last_[y * corners + x]; i >= 0; i = earlier_[i]) {
          if (std::abs(points[i].x - p.x) < tolerance && std::abs(points[i].y - p.y) < tolerance) return i;
        }
      }
    }
    earlier_.push_back(std::exchange(last_[file_of(within.y) * corners + file_of(within.x)], std::ssize(points)));
    points.push_back(p);
    return points.size() - 1;
  }

 private:
  static constexpr int corners = TileIndex::side + 1;

  Point corner_;
  double cell_size_;
  std::array<int, static_cast<std::size_t>(corners) * corners> last_{};
  /// By point: the one filed before it, or -1.
  std::vector<int> earlier_;
};

/// The squares from `first` up to, but not including, `end`.
struct Squares {
  Cell first;
  Cell end;

  bool is_single() const { return end - first == Cell{1, 1}; }
  Box box(double side) const { return {{first.x * side, first.y * side}, {end.x * side, end.y * side}}; }
};

/// Calls visit(half, its part of the shape) for each half of the squares that has a part.
template <class Visit>
void halve(const Shape& shape, Squares squares, double side, double margin, Visit&& visit) {
  const auto [first, end] = squares;
  const bool by_x = end.x - first.x >= end.y - first.y;
  const Cell middle =
      by_x ? Cell{first.x + (end.x - first.x) / 2, first.y} : Cell{first.x, first.y + (end.y - first.y) / 2};
  const double cut = (by_x ? middle.x : middle.y) * side;
  if (const Shape low = part_beside(shape, {by_x, cut + margin, true}); !low.empty())
    visit(Squares{first, by_x ? Cell{middle.x, end.y} : Cell{end.x, middle.y}}, low);
  if (const Shape high = part_beside(shape, {by_x, cut - margin, false}); !high.empty())
    visit(Squares{middle, end}, high);
}

/// Calls visit(square, its part of the shape) for each square that has a part.
template <class Visit>
void dice(const Shape& shape, Squares squares, double side, double margin, Visit&& visit) {
  if (squares.is_single()) return visit(squares.first, shape);
  halve(shape, squares, side, margin, [&](Squares half, const Shape& part) { dice(part, half, side, margin, visit); });
}

struct Piece {
  Shape shape;
  Marks marks;
};

struct TileMesh {
  Cell tile;
  Shape ground;
  Box box;
  /// Those whose boxes overlap the tile.
  std::vector<std::size_t> areas;
  std::vector<Point> vertices;
  std::vector<std::pair<int, Triangle>> triangles_by_cell;
};

/// A marked area, as far as it concerns some squares.
struct NearArea {
  const MarkedArea* area;
  Shape shape;
  Box box;
};

std::vector<Piece> marked_pieces(const Shape& floor, const std::vector<const NearArea*>& areas) {
  std::vector<Piece> pieces{{floor, {}}};
  for (const NearArea* near : areas) {
    const MarkedArea& area = *near->area;
    for (std::size_t i = 0, count = pieces.size(); i < count; ++i) {
      const bool is_marked = area.kind != nullptr ? pieces[i].marks.*area.kind >= 0 : pieces[i].marks.is_apron;
      if (is_marked || !bounds(pieces[i].shape).overlaps(near->box)) continue;
      Piece inside{intersect(pieces[i].shape, near->shape), pieces[i].marks};
      if (inside.shape.empty()) continue;
      if (area.kind != nullptr) inside.marks.*area.kind = area.index;
      inside.marks.is_apron |= area.kind == nullptr;
      inside.marks.is_beyond_wall |= area.is_beyond_wall;
      pieces[i].shape = subtract(pieces[i].shape, near->shape);
      pieces.push_back(std::move(inside));
    }
  }
  return pieces;
}

/// Calls visit(squares, piece). Marking takes the square of the number of areas, so squares with many are halved first.
template <class Visit>
void mark(const Shape& floor, Squares squares, double side, std::vector<const NearArea*> areas, Visit&& visit) {
  constexpr int most_outlines = 6;
  const Box box = squares.box(side);
  std::erase_if(areas, [&](const NearArea* near) { return !near->box.overlaps(box); });
  const auto ends_here = [&](const NearArea* near) {
    return !near->box.contains(box.min) || !near->box.contains(box.max);
  };
  if (!squares.is_single() && std::ranges::count_if(areas, ends_here) > most_outlines)
    return halve(floor, squares, side, 0,
                 [&](Squares half, const Shape& part) { mark(part, half, side, areas, visit); });
  for (const Piece& piece : marked_pieces(floor, areas)) visit(squares, piece);
}

void triangulate_tile(TileMesh& tile, const std::vector<MarkedArea>& areas, double cell_size) {
  std::vector<NearArea> near;
  for (const std::size_t a : tile.areas) {
    const Shape part = clip(areas[a].shape, tile.box.grown(tile_margin));
    if (!part.empty()) near.push_back({&areas[a], part, bounds(part)});
  }
  std::vector<const NearArea*> all(near.size());
  std::ranges::transform(near, all.begin(), [](const NearArea& area) { return &area; });

  TileWelder welder(tile.box.min, cell_size);
  const Cell first = tile.tile * TileIndex::side;
  const auto add_piece = [&](Squares squares, const Piece& piece) {
    dice(piece.shape, squares, cell_size, 0, [&](Cell cell, const Shape& part) {
      for (const Polygon& polygon : part) {
        for (const auto& points : triangulate_small(polygon)) {
          Triangle triangle{{}, piece.marks};
          for (std::size_t k = 0; k < 3; ++k) triangle.corners[k] = welder.index_of(points[k], tile.vertices);
          tile.triangles_by_cell.emplace_back((cell.y - first.y) * TileIndex::side + cell.x - first.x, triangle);
        }
      }
    });
  };
  mark(clip(offset(tile.ground, -wall_standoff), tile.box), {first, first + Cell{TileIndex::side, TileIndex::side}},
       cell_size, all, add_piece);
  // Larger triangles first, as `locate` is likelier to find a point in them.
  const auto rank = [&](const std::pair<int, Triangle>& entry) {
    const auto& [a, b, c] = entry.second.corners;
    return std::pair(entry.first, -cross(tile.vertices[b] - tile.vertices[a], tile.vertices[c] - tile.vertices[a]));
  };
  std::stable_sort(tile.triangles_by_cell.begin(), tile.triangles_by_cell.end(),
                   [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
}

/// Halves the ground down to tiles, both halves at once.
std::vector<TileMesh> tiles_in(const Shape& ground, Squares squares, double side, std::vector<std::size_t> areas,
                               const std::vector<Box>& area_boxes, const Workers& workers) {
  const Box box = squares.box(side);
  std::erase_if(areas, [&](std::size_t a) { return !area_boxes[a].overlaps(box); });
  if (squares.is_single()) return {{squares.first, ground, box, std::move(areas)}};
  std::vector<std::pair<Squares, Shape>> halves;
  halve(ground, squares, side, tile_margin, [&](Squares half, const Shape& part) { halves.emplace_back(half, part); });
  std::array<std::vector<TileMesh>, 2> tiles;
  workers.each(halves.size(), [&](std::size_t i) {
    tiles[i] = tiles_in(halves[i].second, halves[i].first, side, areas, area_boxes, workers);
  });
  std::ranges::move(tiles[1], std::back_inserter(tiles[0]));
  return std::move(tiles[0]);
}

std::vector<TileMesh> tiles_of(const Shape& ground, const std::vector<MarkedArea>& areas, Cell size, double side,
                               const Workers& workers) {
  std::vector<std::size_t> all(areas.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Box> boxes(areas.size());
  std::ranges::transform(areas, boxes.begin(), [](const MarkedArea& area) { return bounds(area.shape); });
  return tiles_in(ground, {{0, 0}, size}, side, std::move(all), boxes, workers);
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
  std::vector<TileMesh> tiles = tiles_of(ground, areas, mesh.grid.size_in_tiles(), tile_side, workers);

  constexpr std::size_t tiles_at_once = 256;  // bounds the memory of unmerged tiles
  Welder borders(3e-3);                       // neighbouring tiles are shrunk apart, and may differ by millimetres
  for (std::size_t first = 0; first < tiles.size(); first += tiles_at_once) {
    const std::span<TileMesh> batch = std::span(tiles).subspan(first, std::min(tiles_at_once, tiles.size() - first));
    workers.each(batch.size(), [&](std::size_t i) { triangulate_tile(batch[i], areas, cell_size); });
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
