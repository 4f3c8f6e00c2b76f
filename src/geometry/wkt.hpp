#pragma once

#include <string>
#include <string_view>

#include "base/error.hpp"
#include "geometry/shape.hpp"

namespace throng {

/// Everything in a piece of well-known text, with collections flattened.
struct Geometries {
  Shape polygons;
  std::vector<Path> lines;
  Path points;
  /// The points and the vertices of the lines, as they come in the text.
  Path stops;
  /// A point of each ring that has fewer than three different points, and so was left out.
  Path collapsed;
  /// From the lowest Z of a polygon to the highest.
  double rise = 0;
  int srid = 0;
};

/// Accepts any case, Z and M values, an SRID= prefix, repeated points, unclosed rings and several geometries in a
/// row. `start` is where the text begins.
Geometries read_wkt(std::string_view text, const Place& start);
std::string write_wkt(const Shape& shape);
/// Drops repeated points and the closing one. Fewer than three points are left if the ring has no corners.
Ring tidy_ring(Path points);
/// Tidies the rings and adds them to `shape` as a polygon. Those with no corners go to `collapsed`, as a point each.
void add_polygon(std::vector<Path> rings, Shape& shape, Path& collapsed);

}  // namespace throng
