#pragma once

#include <string>
#include <string_view>

#include "geometry/shape.hpp"

namespace throng {

/// What an OpenStreetMap object means for walking.
enum class Land { street, crossing, open, building, water, cutting };

/// The objects of an extract that matter, in longitude and latitude. A `crossing` (bridge, passage, short tunnel)
/// stays open whatever it crosses. A `cutting` (railway, stream) divides open ground but not streets.
struct OsmMap {
  struct Line {
    Land land;
    Path path;
    double width;  // m
  };
  struct Area {
    Land land;
    Shape shape;
    double storeys;
  };

  std::vector<Line> lines;
  std::vector<Area> areas;
  /// The file's own box, drawn in where its streets stop short of it.
  Box bounds;
  int incomplete_ways = 0;
  int broken_areas = 0;
  int long_tunnels = 0;
};

/// Reads .osm.pbf, or .osm XML that may be compressed.
OsmMap read_osm(std::string_view bytes, const std::string& file);

}  // namespace throng
