#include "scenario/shape_reader.hpp"

#include "base/limits.hpp"
#include "base/text.hpp"
#include "geometry/overlay.hpp"
#include "geometry/projection.hpp"

namespace throng {
namespace {

/// Marks GeoJSON that names no coordinate system: degrees by the standard, but often local metres in practice.
constexpr const char* unstated_geojson = "?";

bool could_be_degrees(const Box& box) {
  return Box{{-180, -90}, {180, 90}}.contains(box.min) && Box{{-180, -90}, {180, 90}}.contains(box.max);
}

Box swapped(const Box& box) { return {{box.min.y, box.min.x}, {box.max.y, box.max.x}}; }

Box bounds_of(const std::vector<Feature>& features) {
  Box box;
  for (const Feature& feature : features) for_each_side(feature.shape, [&](Point p, Point) { box.include(p); });
  return box;
}

Shape merged(std::vector<Feature> features) {
  Shape all;
  for (Feature& feature : features) append(all, std::move(feature.shape));
  return all.size() > 1 ? unite(all) : all;
}

Features polygons_of(Geometries wkt, const Place& place) {
  if (wkt.polygons.empty()) refuse(place, "the WKT holds no polygon");
  return {.areas = {{std::move(wkt.polygons)}}, .crs = wkt.srid > 0 ? fmt::format("EPSG:{}", wkt.srid) : ""};
}

double storeys_of(const Feature& building) {
  for (const auto& [name, per_storey] : {std::pair{"building:levels", 1.0}, {"levels", 1.0}, {"height", 3.0}}) {
    const auto found = building.properties.find(name);
    if (found == building.properties.end()) continue;
    if (const auto value = parse_number(found->second)) return std::clamp(*value / per_storey, 1.0, 200.0);
  }
  return 1;
}

}  // namespace

ShapeReader::ShapeReader(Document& document, const Section& root, Scenario& scenario, const Workers& workers)
    : document_(document), scenario_(scenario) {
  if (!root.has("geometry")) refuse(root.place(), "the scenario needs [geometry]");
  const Section geometry = root.table("geometry", {"walkable", "walkable_file", "osm_file", "obstacles",
                                                   "obstacles_file", "buildings_file", "bbox", "crs", "units"});
  const std::string key = geometry.one_of({"walkable", "walkable_file", "osm_file"}, true);
  scenario.ground_place = geometry.place(key);
  const Keys units{"m", "cm", "mm", "degrees"};
  if (geometry.has("units")) units_ = units[geometry.choice("units", units)];
  if (key == "osm_file") {
    read_osm_ground(geometry, workers);
  } else {
    read_drawn_ground(geometry, key);
  }
  remove_obstacles(geometry);
  if (scenario.ground.empty()) refuse(scenario.ground_place, "no walkable ground is left");
}

void ShapeReader::choose_coordinates(const std::string& crs, const Box& box, const Place& place) {
  if (crs.empty()) {
    const double scale = units_ == "mm" ? 0.001 : units_ == "cm" ? 0.01 : 1;
    inline_ = [scale](Point p) { return p * scale; };
  } else if (is_in_metres(crs, place)) {
    scenario_.crs = crs;
  } else {
    const Point centre = Projection(crs, longitude_latitude, place)(box.centre());
    is_in_degrees_ = length(centre - box.centre()) < 0.1;
    scenario_.crs = utm_zone_at(centre);
    inline_ = Projection(crs, scenario_.crs, place);
  }
}

void ShapeReader::check_extent(const Box& box) const {
  const double extent = length(inline_(box.max) - inline_(box.min)) / length(box.size()) * box.longer_side();
  if (extent > limits::extent) {
    refuse(scenario_.ground_place, "the ground is {:.0f} km across, and the limit is {:.0f} km; {}", extent / 1000,
           limits::extent / 1000,
           is_in_degrees_ ? "if these are metres, set geometry.units = \"m\"; a map can be cut by geometry.bbox"
                          : "if the drawing is in millimetres, set geometry.units = \"mm\"");
  }
  if (extent < 0.8 && !has_stated_units() && could_be_degrees(box)) {
    refuse(scenario_.ground_place,
           "the ground is only {:.3g} m across; if these are degrees, set geometry.units = \"degrees\"", extent);
  }
}

void ShapeReader::read_osm_ground(const Section& geometry, const Workers& workers) {
  const std::string path = document_.resolve(geometry.text("osm_file"));
  OsmMap map = read_osm(document_.bytes(path, scenario_.ground_place), path);
  if (map.bounds.empty()) refuse({path}, "the map has no streets");
  Box cut = map.bounds;
  if (geometry.has("bbox")) {
    const Place& place = geometry.place("bbox");
    const std::vector<double> sides = geometry.numbers("bbox", {-180, 180});
    if (sides.size() != 4 || sides[0] >= sides[2] || sides[1] >= sides[3])
      refuse(place, "'bbox' must be [west, south, east, north]");
    cut = {{sides[0], sides[1]}, {sides[2], sides[3]}};
    if (!cut.overlaps(map.bounds)) {
      refuse(place, "'bbox' misses the map, which covers [{:.4f}, {:.4f}, {:.4f}, {:.4f}]{}", map.bounds.min.x,
             map.bounds.min.y, map.bounds.max.x, map.bounds.max.y,
             swapped(cut).overlaps(map.bounds) ? "; latitude and longitude look swapped" : "");
    }
  }
  choose_coordinates(longitude_latitude, cut, scenario_.ground_place);
  check_extent(cut);
  const std::string dropped =
      fmt::format("{} ways with missing nodes (in part), {} areas that do not close, {} long tunnels",
                  map.incomplete_ways, map.broken_areas, map.long_tunnels);
  City city = build_city(std::move(map), cut, inline_, workers);
  document_.warnings().push_back(
      Place{path}.says(fmt::format("dropped {}, {} objects outside the box", dropped, city.objects_outside)));
  scenario_.ground = std::move(city.ground);
  scenario_.buildings = std::move(city.buildings);
  scenario_.is_from_osm = true;
  frame_ = std::move(city.frame);
}

void ShapeReader::read_drawn_ground(const Section& geometry, const std::string& key) {
  const Place& place = scenario_.ground_place;
  if (geometry.has("bbox")) refuse(geometry.place("bbox"), "'bbox' cuts an osm_file only");
  Features read;
  if (key == "walkable_file") read = read_file(geometry, key);
  for (const Setting* wkt : geometry.texts("walkable")) {
    Features part = read_inline(*wkt);
    read.crs = part.crs;
    read.areas.push_back(std::move(part.areas[0]));
  }
  if (read.areas.empty()) refuse(place, "'{}' holds no polygon", key);
  const Box box = bounds_of(read.areas);
  const bool is_geojson = read.crs == unstated_geojson;
  std::string crs = geometry.text("crs", is_geojson ? "" : read.crs);
  if (crs.empty() && (units_ == "degrees" || (units_.empty() && is_geojson && could_be_degrees(box))))
    crs = longitude_latitude;
  if (crs == longitude_latitude && !could_be_degrees(box))
    refuse(place, "these are not degrees of longitude, then latitude");
  const bool file_has_own_system = geometry.has("crs") && !is_geojson && !read.crs.empty();
  const Box as_inline =
      file_has_own_system ? bounds(transformed(rectangle(box), Projection(read.crs, crs, place))) : box;
  choose_coordinates(crs, as_inline, geometry.has("crs") ? geometry.place("crs") : place);
  check_extent(as_inline);
  scenario_.ground = merged(converted(std::move(read), place, is_geojson || !scenario_.crs.empty()));
  frame_ = rectangle(bounds(scenario_.ground));
}

void ShapeReader::remove_obstacles(const Section& geometry) {
  std::vector<Feature> obstacles;
  for (const Setting* wkt : geometry.texts("obstacles"))
    obstacles.push_back(converted(read_inline(*wkt), wkt->place, false)[0]);
  for (const std::string_view key : {"obstacles_file", "buildings_file"}) {
    if (!geometry.has(key)) continue;
    for (Feature& feature : features(geometry, key)) {
      if (key == "buildings_file") {
        for (const Polygon& polygon : feature.shape) scenario_.buildings.push_back({{polygon}, storeys_of(feature)});
      }
      obstacles.push_back(std::move(feature));
    }
  }
  scenario_.ground = subtract(scenario_.ground, merged(std::move(obstacles)));
}

Features ShapeReader::read_inline(const Setting& wkt) const {
  return polygons_of(read_wkt(wkt.text, wkt.place), wkt.place);
}

Features ShapeReader::read_file(const Section& section, std::string_view key) {
  const std::string path = document_.resolve(section.text(key));
  const std::string text = document_.text(path, section.place(key));
  if (!trim(text).starts_with('{') && !lower_case(path).ends_with("json"))
    return polygons_of(read_wkt(text, {path, 1}), {path});
  Features read = read_geojson(text, path);
  if (read.areas.empty()) refuse({path}, "the GeoJSON holds no polygon");
  if (read.skipped > 0)
    document_.warnings().push_back(
        Place{path}.says(fmt::format("skipped {} features that are not polygons", read.skipped)));
  if (read.crs.empty()) read.crs = unstated_geojson;
  return read;
}

void ShapeReader::check_near_ground(const Box& box, const Box& as_written, const Conversion& convert,
                                    const Place& place) const {
  const Box ground = bounds(frame_);
  if (frame_.empty() || box.overlaps(ground.grown(1))) return;
  bool looks_swapped = false;
  if (!scenario_.crs.empty() && could_be_degrees(as_written) && could_be_degrees(swapped(as_written))) {
    try {
      looks_swapped = bounds(transformed(rectangle(swapped(as_written)), convert)).overlaps(ground);
    } catch (const InputError&) {
      looks_swapped = false;
    }
  }
  refuse(place, "this lies off the walkable ground, around ({}, {}){}", as_written.centre().x, as_written.centre().y,
         looks_swapped ? "; latitude and longitude look swapped, and longitude comes first" : "");
}

/// Map data is repaired. A drawing that crosses itself is refused, since its author can say what was meant.
std::vector<Feature> ShapeReader::converted(Features read, const Place& place, bool repairs) const {
  const Box as_written = bounds_of(read.areas);
  if (read.crs == unstated_geojson)
    read.crs = !scenario_.crs.empty() && could_be_degrees(as_written) ? longitude_latitude : "";
  if (read.crs.empty() && is_in_degrees_ && !could_be_degrees(as_written)) {
    refuse(place, "the ground is in degrees, so this must be in longitude and latitude too");
  }
  const Conversion convert =
      read.crs.empty() || scenario_.crs.empty() ? inline_ : Projection(read.crs, scenario_.crs, place);
  int repaired = 0;
  for (Feature& feature : read.areas) {
    Shape valid;
    for (const Polygon& polygon : feature.shape) {
      const auto fault = invalidity(polygon);
      if (fault && !repairs && invalidity({polygon[0]}) && !fault->starts_with("Ring Self"))
        refuse(place, "the polygon is not valid: {}", *fault);
      repaired += fault ? 1 : 0;
      append(valid, repair(transformed({polygon}, convert)[0]));
    }
    feature.shape = valid.size() > 1 ? unite(valid) : valid;
  }
  if (repaired > 0) document_.warnings().push_back(place.says(fmt::format("repaired {} invalid polygons", repaired)));
  if (bounds_of(read.areas).empty()) refuse(place, "the polygon has no area");
  check_near_ground(bounds_of(read.areas), as_written, convert, place);
  return std::move(read.areas);
}

std::vector<Feature> ShapeReader::features(const Section& section, std::string_view key) {
  return converted(read_file(section, key), section.place(key), true);
}

Shape ShapeReader::area(const Section& section) {
  if (section.one_of({"area", "area_file"}, true) == "area_file") return merged(features(section, "area_file"));
  std::vector<Feature> parts;
  for (const Setting* wkt : section.texts("area")) parts.push_back(converted(read_inline(*wkt), wkt->place, false)[0]);
  if (parts.empty()) refuse(section.place("area"), "'area' holds no polygon");
  return merged(std::move(parts));
}

Path ShapeReader::points(const Section& section, std::string_view key) const {
  Path all;
  for (const Setting* wkt : section.texts(key)) {
    Geometries read = read_wkt(wkt->text, wkt->place);
    for (const Path& line : read.lines) read.points.insert(read.points.end(), line.begin(), line.end());
    if (read.points.empty()) refuse(wkt->place, "'{}' must be a POINT, MULTIPOINT or LINESTRING", key);
    const Box as_written = Box::of(read.points);
    for (Point& p : read.points) p = inline_(p);
    check_near_ground(Box::of(read.points), as_written, inline_, wkt->place);
    all.insert(all.end(), read.points.begin(), read.points.end());
  }
  return all;
}

Shape ShapeReader::edge_strip() const {
  const double width = std::min(2.0, mean_width(frame_) / 10);
  return subtract(offset(frame_, 1), offset(frame_, -width));
}

}  // namespace throng
