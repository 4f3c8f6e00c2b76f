#include "geometry/osm_reader.hpp"

#include <osmium/area/assembler.hpp>
#include <osmium/area/multipolygon_manager.hpp>
#include <osmium/geom/haversine.hpp>
#include <osmium/handler/node_locations_for_ways.hpp>
#include <osmium/index/map/sparse_mem_array.hpp>
#include <osmium/io/any_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <osmium/visitor.hpp>

#include "base/error.hpp"
#include "geometry/osm_tags.hpp"
#include "geometry/wkt.hpp"

namespace throng {
namespace {

constexpr double longest_open_tunnel = 80;  // m: an underpass, not a road tunnel

OsmTags tags_of(const osmium::OSMObject& object) {
  return [&object](const char* key) { return std::string_view(object.tags().get_value_by_key(key, "")); };
}

Point degrees(const osmium::Location& location) { return {location.lon(), location.lat()}; }

Ring to_ring(const osmium::NodeRefList& nodes) {
  Path points;
  for (const osmium::NodeRef& node : nodes) points.push_back(degrees(node.location()));
  return tidy_ring(std::move(points));
}

double metres_along(const Path& path) {
  double sum = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    sum += osmium::geom::haversine::distance(osmium::geom::Coordinates(path[i - 1].x, path[i - 1].y),
                                             osmium::geom::Coordinates(path[i].x, path[i].y));
  }
  return sum;
}

struct Collector : osmium::handler::Handler {
  OsmMap map;
  int areas_expected = 0;

  void relation(const osmium::Relation& relation) {
    if (relation.tags().has_tag("type", "multipolygon") && area_use(tags_of(relation))) ++areas_expected;
  }

  void way(const osmium::Way& way) {
    if (way.nodes().size() > 3 && way.ends_have_same_id() && area_use(tags_of(way))) {
      ++areas_expected;
      return;
    }
    const auto use = line_use(tags_of(way));
    if (!use) return;
    std::vector<Path> stretches(1);
    for (const osmium::NodeRef& node : way.nodes()) {
      if (node.location().valid()) {
        stretches.back().push_back(degrees(node.location()));
      } else {
        stretches.emplace_back();
      }
    }
    if (stretches.size() > 1) ++map.incomplete_ways;
    for (Path& path : stretches) {
      if (path.size() < 2) continue;
      if (use->is_tunnel && metres_along(path) > longest_open_tunnel) {
        ++map.long_tunnels;
      } else {
        map.lines.push_back({use->land, std::move(path), use->width});
      }
    }
  }

  void area(const osmium::Area& area) {
    const auto use = area_use(tags_of(area));
    if (!use) return;
    Shape shape;
    for (const osmium::OuterRing& outer : area.outer_rings()) {
      Polygon polygon{to_ring(outer)};
      if (polygon[0].size() < 3) continue;
      for (const osmium::InnerRing& inner : area.inner_rings(outer)) polygon.push_back(to_ring(inner));
      std::erase_if(polygon, [](const Ring& ring) { return ring.size() < 3; });
      shape.push_back(std::move(polygon));
    }
    if (!shape.empty()) map.areas.push_back({use->land, std::move(shape), use->storeys});
  }
};

/// The lower end of the box along one axis. It is the stated one if streets cross that. Otherwise few would leave the
/// box, and a city would queue at those, so it is drawn in past the outermost streets, which may be strays.
double lower_end(std::vector<double> of_streets, std::optional<double> stated) {
  std::sort(of_streets.begin(), of_streets.end());
  const bool is_crossed = stated && of_streets[of_streets.size() / 500] <= *stated && *stated < of_streets.back();
  return is_crossed ? *stated : of_streets[of_streets.size() / 100];
}

Box bounds_of(const OsmMap& map, const std::optional<Box>& stated) {
  const auto end_along = [&](Point way) {
    std::vector<double> of_streets;
    for (const OsmMap::Line& line : map.lines) {
      if (line.land != Land::street) continue;
      for (const Point p : line.path) of_streets.push_back(dot(p, way));
    }
    const auto limit = stated ? std::optional(std::min(dot(stated->min, way), dot(stated->max, way))) : std::nullopt;
    return of_streets.empty() ? 0 : lower_end(std::move(of_streets), limit);
  };
  const Box box{{end_along({1, 0}), end_along({0, 1})}, {-end_along({-1, 0}), -end_along({0, -1})}};
  // Streets that lie along one line leave no box.
  return std::min(box.size().x, box.size().y) > 0.01 * box.longer_side() ? box : stated.value_or(Box{});
}

const char* format_of(std::string_view bytes) {
  if (bytes.starts_with("\x1F\x8B")) return "osm.gz";
  if (bytes.starts_with("BZh")) return "osm.bz2";
  return bytes.substr(0, 32).find("OSMHeader") != std::string_view::npos ? "pbf" : "osm";
}

OsmMap collect(const osmium::io::File& input) {
  osmium::area::Assembler::config_type assembly;
  assembly.ignore_invalid_locations = true;
  assembly.keep_type_tag = true;
  osmium::area::MultipolygonManager<osmium::area::Assembler> areas(assembly);
  osmium::relations::read_relations(input, areas);

  using Index = osmium::index::map::SparseMemArray<osmium::unsigned_object_id_type, osmium::Location>;
  Index positive_ids;
  Index negative_ids;  // as editors number objects that are not yet uploaded
  osmium::handler::NodeLocationsForWays<Index, Index> locations(positive_ids, negative_ids);
  locations.ignore_errors();

  Collector collector;
  osmium::io::Reader reader(input, osmium::io::read_meta::no);
  const osmium::Box box = reader.header().box();
  osmium::apply(reader, locations, collector,
                areas.handler([&](osmium::memory::Buffer&& buffer) { osmium::apply(buffer, collector); }));
  reader.close();

  OsmMap& map = collector.map;
  map.broken_areas = std::max(0, collector.areas_expected - static_cast<int>(map.areas.size()));
  map.bounds = bounds_of(
      map, box.valid() ? std::optional(Box{degrees(box.bottom_left()), degrees(box.top_right())}) : std::nullopt);
  return std::move(map);
}

}  // namespace

OsmMap read_osm(std::string_view bytes, const std::string& file) {
  try {
    return collect(osmium::io::File(bytes.data(), bytes.size(), format_of(bytes)));
  } catch (const osmium::out_of_order_error& error) {
    refuse({file}, "{} Sort the file with 'osmium sort'", error.what());
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    refuse({file}, "not a readable OpenStreetMap file: {}", error.what());
  }
}

}  // namespace throng
