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
  int srid = 0;
};

/// Accepts any case, Z and M values, an SRID= prefix, repeated points, unclosed rings and several geometries in a
/// row. `start` is where the text begins.
Geometries read_wkt(std::string_view text, const Place& start);
std::string write_wkt(const Shape& shape);
/// Drops repeated points and the closing one. Fewer than three points are left if the ring has no corners.
Ring tidy_ring(Path points);

}  // namespace throng
