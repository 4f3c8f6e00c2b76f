#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/buckets.hpp"
#include "base/tiles.hpp"

namespace throng {

/// A body's centre keeps this far from walls, so gaps under twice this are closed.
constexpr float wall_standoff = 0.2F;  // m

/// Which of the scenario's areas a triangle lies in. -1 is none.
struct Marks {
  std::int16_t exit = -1;
  std::int16_t barrier = -1;
  std::int16_t zone = -1;
  /// In the recess behind a door, where only those who leave may go.
  bool is_beyond_wall = false;
  /// On a copy of ground that is really on another level. See Seam.
  bool is_apron = false;
};

struct Triangle {
  /// Anticlockwise.
  std::array<std::uint32_t, 3> corners;
  Marks marks;
};

/// A point within a triangle, as the weights of its corners.
struct Spot {
  int triangle = -1;
  std::array<float, 3> weights{};

  explicit operator bool() const { return triangle >= 0; }
};

/// Where a body's centre can be, as triangles. Each lies within one cell of a grid, and cells are cut exactly by
/// walls. So doors and thin walls do not depend on the cell size.
struct Mesh {
  TileIndex grid;
  std::vector<Vec2> vertices;
  /// In the order of their cells.
  std::vector<Triangle> triangles;
  /// By cell, with one more at the end.
  std::vector<std::uint32_t> first_triangle;
  Buckets<std::uint32_t> triangles_at_vertex;

  Spot locate(Vec2 p) const {
    const int cell = grid.find(grid.cell_at(p));
    if (cell < 0) return {};
    for (std::uint32_t t = first_triangle[cell]; t < first_triangle[cell + 1]; ++t) {
      const std::array<float, 3> areas = corner_areas(t, p);
      if (least_of(areas) >= 0) return spot_from(t, areas);
    }
    return {};
  }

  /// Tries the triangle `hint` first, if it is not -1. Someone is usually still where they were.
  Spot locate(Vec2 p, int hint) const {
    if (hint < 0) return locate(p);
    const std::array<float, 3> areas = corner_areas(hint, p);
    return least_of(areas) > 0 ? spot_from(hint, areas) : locate(p);
  }

  /// Places that are close in rank read the same pages of memory.
  std::uint32_t rank_of(Vec2 p) const { return grid.find(grid.cell_at(p)) + 1; }
  void prefetch_triangles_at(Vec2 p) const {
    if (const int cell = grid.find(grid.cell_at(p)); cell >= 0) prefetch_at(triangles.data() + first_triangle[cell]);
  }
  void prefetch_corners(int triangle) const {
    for (const std::uint32_t vertex : triangles[triangle].corners) prefetch_at(&vertices[vertex]);
  }

  struct Nearest {
    Vec2 point;
    Spot spot;
  };
  /// The spot is empty if the mesh is further away than `reach`.
  Nearest nearest(Vec2 p, float reach, int hint = -1) const {
    const Spot spot = locate(p, hint);
    return spot ? Nearest{p, spot} : nearest_from_outside(p, reach);
  }
  /// As `locate`, for a point that rounding may have put just outside.
  Spot locate_near(Vec2 p, int hint = -1) const {
    constexpr float rounding = 2e-4F;  // of a triangle's height
    if (hint >= 0) {
      const std::array<float, 3> areas = corner_areas(hint, p);
      if (least_of(areas) > -rounding * (areas[0] + areas[1] + areas[2])) return spot_from(hint, areas);
    }
    return nearest(p, 2 * wall_standoff).spot;
  }

  /// As `locate_near`, for someone who has often left their triangle. It picks the likeliest without a branch.
  Spot relocate(Vec2 p, int last) const {
    const int cell = grid.find(grid.cell_at(p));
    if (cell < 0 || first_triangle[cell + 1] - first_triangle[cell] < 2) return locate_near(p, last);
    const std::uint32_t first = first_triangle[cell];
    const std::uint32_t likeliest = first + static_cast<std::uint32_t>(least_of(corner_areas(first, p)) <= 0);
    const std::array<float, 3> areas = corner_areas(likeliest, p);
    return least_of(areas) > 0 ? spot_from(likeliest, areas) : locate_near(p, last);
  }

  Vec2 corner(std::size_t triangle, int k) const { return vertices[triangles[triangle].corners[k]]; }
  Vec2 centre(std::size_t triangle) const {
    return (corner(triangle, 0) + corner(triangle, 1) + corner(triangle, 2)) / 3;
  }
  float area(std::size_t triangle) const {
    return cross(corner(triangle, 1) - corner(triangle, 0), corner(triangle, 2) - corner(triangle, 0)) / 2;
  }
  const Marks& marks(const Spot& spot) const { return triangles[spot.triangle].marks; }
  std::int64_t bytes() const {
    return grid.bytes() + bytes_of(vertices, triangles, first_triangle) + triangles_at_vertex.bytes();
  }

 private:
  Nearest nearest_from_outside(Vec2 p, float reach) const;
  std::array<float, 3> corner_areas(std::uint32_t t, Vec2 p) const {
    const Vec2 a = corner(t, 0) - p;
    const Vec2 b = corner(t, 1) - p;
    const Vec2 c = corner(t, 2) - p;
    return {cross(b, c), cross(c, a), cross(a, b)};
  }
  static float least_of(const std::array<float, 3>& areas) { return std::min(std::min(areas[0], areas[1]), areas[2]); }
  static Spot spot_from(std::uint32_t t, const std::array<float, 3>& areas) {
    const float scale = 1 / (areas[0] + areas[1] + areas[2] + 1e-20F);
    return {static_cast<int>(t), {areas[0] * scale, areas[1] * scale, areas[2] * scale}};
  }
};

}  // namespace throng
