#pragma once

#include <optional>

#include "geometry/area_index.hpp"
#include "scenario/coordinates.hpp"
#include "scenario/drawing.hpp"
#include "scenario/scenario.hpp"

namespace throng {

/// Reads a scenario's ground, and then any other geometry in it, into one system of metres.
class ShapeReader {
 public:
  /// Fills in the scenario's ground, buildings and coordinate system.
  ShapeReader(Document& document, const Section& root, Scenario& scenario, const Workers& workers);

  /// The polygons under `area` or `area_file`, merged. Refuses them if they all miss the ground's box, and warns if
  /// some do.
  Shape area(const Section& section);
  /// The features of `area_file`. Refuses them if they all miss the ground's box.
  std::vector<Feature> features(const Section& section);
  /// The points and the vertices of lines under this key, in order.
  Path points(const Section& section, std::string_view key);
  /// The separate curves under `line`.
  std::vector<Path> lines(const Section& section);
  Coordinates& coordinates() { return coordinates_; }
  /// The part of the earth that the scenario covers: the map's box, or the box round a drawn ground.
  const Shape& frame() const { return frame_; }
  /// A strip just inside the frame.
  Shape edge_strip() const;
  /// Whether any of the shape lies on walkable ground.
  bool is_on_ground(const Shape& shape);
  /// Warns of buildings whose storeys had to be guessed. That matters only once people come from them.
  void warn_of_guessed_storeys();
  bool has_stated_units() const { return !units_.empty() || !scenario_.crs.empty(); }

 private:
  void read_osm_ground(const Section& geometry, const Workers& workers);
  Shape read_drawn_ground(const Section& geometry, const std::string& key);
  std::string system_of_ground(const Section& geometry, std::vector<Drawing>& drawings);
  void choose_coordinates(const std::string& crs, const Box& box, const Place& place);
  void check_extent(const Box& box) const;
  void warn_of_overruled_keys(const Section& geometry);
  Shape read_obstacles(const Section& geometry);
  void join_ground(const Shape& pieces, const Shape& obstacles);
  Conversion conversion_of(const std::string& crs, const Box& as_written, const Place& place);
  std::vector<Feature> in_metres(Drawing drawing, bool warns_of_strays = true);
  void check_near_ground(const Box& box, const Box& as_written, const Conversion& convert, const Place& place) const;

  Document& document_;
  Scenario& scenario_;
  std::string units_;
  Coordinates coordinates_;
  /// From the scenario's own coordinates to metres.
  Conversion inline_;
  Shape frame_;
  Box frame_box_;
  std::optional<AreaIndex> ground_index_;
  Warnings guessed_storeys_;
};

}  // namespace throng
