#pragma once

#include <functional>
#include <optional>

#include "geometry/geojson.hpp"
#include "geometry/wkt.hpp"
#include "scenario/scenario.hpp"
#include "scenario/section.hpp"

namespace throng {

/// Reads a scenario's ground, and then any other geometry in it, into one system of metres.
class ShapeReader {
 public:
  /// Fills in the scenario's ground, buildings and coordinate system.
  ShapeReader(Document& document, const Section& root, Scenario& scenario, const Workers& workers);

  /// The polygons under `area` or `area_file`, merged. Refuses them if they miss the ground's box.
  Shape area(const Section& section);
  /// The features of the file that this key names.
  std::vector<Feature> features(const Section& section, std::string_view key);
  /// The points and the vertices of lines under this key, in order.
  Path points(const Section& section, std::string_view key) const;
  /// A point in the scenario's own coordinates.
  Point to_metres(Point p) const { return inline_(p); }
  /// A strip just inside the map's edge.
  Shape edge_strip() const;
  bool is_in_degrees() const { return is_in_degrees_; }
  bool has_stated_units() const { return !units_.empty() || !scenario_.crs.empty(); }

 private:
  using Conversion = std::function<Point(Point)>;

  void read_osm_ground(const Section& geometry, const Workers& workers);
  void read_drawn_ground(const Section& geometry, const std::string& key);
  void choose_coordinates(const std::string& crs, const Box& box, const Place& place);
  void remove_obstacles(const Section& geometry);
  void check_extent(const Box& box) const;
  Features read_file(const Section& section, std::string_view key);
  Features read_inline(const Setting& wkt) const;
  std::vector<Feature> converted(Features read, const Place& place, bool repairs) const;
  void check_near_ground(const Box& box, const Box& as_written, const Conversion& convert, const Place& place) const;

  Document& document_;
  Scenario& scenario_;
  std::string units_;
  Conversion inline_ = [](Point p) { return p; };
  bool is_in_degrees_ = false;
  Shape frame_;
};

}  // namespace throng
