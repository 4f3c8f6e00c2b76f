#pragma once

#include <functional>

#include "base/workers.hpp"
#include "geometry/osm_reader.hpp"

namespace throng {

struct Building {
  Shape footprint;
  double storeys = 1;
};

struct City {
  Shape ground;
  /// The cut, projected.
  Shape frame;
  std::vector<Building> buildings;
  /// Of all within the cut that is not used as the map has it. A clean map has none.
  Warnings warnings;
};

/// The walkable ground within `cut`, which is in degrees, in the metres that `project` gives.
City build_city(OsmMap map, const Box& cut, const std::function<Point(Point)>& project, const Workers& workers);

}  // namespace throng
