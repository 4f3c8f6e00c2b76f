#include "geometry/osm_ground.hpp"

#include <algorithm>
#include <map>

#include "geometry/area_index.hpp"
#include "geometry/conversion.hpp"
#include "geometry/overlay.hpp"

namespace throng {
namespace {

constexpr double narrowest_island = 1.5;  // m of mean width
constexpr double smallest_ground = 20;    // m2

/// Maps leave slivers between a road and its separately drawn pavement. They are kerbs, not walls.
Shape without_slivers(Shape streets) {
  Shape slivers;
  for (Polygon& polygon : streets) {
    const auto is_island = [](const Ring& hole) {
      return -2 * signed_area(hole) / perimeter(hole) >= narrowest_island;
    };
    const auto islands_end = std::stable_partition(polygon.begin() + 1, polygon.end(), is_island);
    for (auto sliver = islands_end; sliver != polygon.end(); ++sliver) slivers.push_back({*sliver});
    polygon.erase(islands_end, polygon.end());
  }
  if (slivers.empty()) return streets;
  // A union of a whole city is dear, and is needed only if a sliver held a street of its own.
  const AreaIndex filled(slivers);
  const auto is_covered = [&](const Polygon& polygon) { return filled.contains(interior_point({polygon})); };
  return std::any_of(streets.begin(), streets.end(), is_covered) ? unite(streets) : streets;
}

/// Merges the polygons of `blockers` that come near any of `targets`.
Shape unite_near(const Shape& blockers, const Shape& targets) {
  std::vector<Box> boxes;
  for (const Polygon& polygon : targets) boxes.push_back(Box::of(polygon[0]));
  Shape near;
  for (const Polygon& polygon : blockers) {
    const Box box = Box::of(polygon[0]);
    if (std::any_of(boxes.begin(), boxes.end(), [&](const Box& target) { return target.overlaps(box); }))
      near.push_back(polygon);
  }
  return unite(near);
}

Shape joined(Shape a, const Shape& b) {
  append(a, b);
  return unite(a);
}

Path shifted_left(const Path& path, double distance) {
  const auto unit = [](Point p) { return length(p) > 0 ? p * (1 / length(p)) : p; };
  Path shifted;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Point along =
        unit(unit(path[i] - path[i > 0 ? i - 1 : 0]) + unit(path[std::min(i + 1, path.size() - 1)] - path[i]));
    shifted.push_back(path[i] + Point{-along.y, along.x} * distance);
  }
  return shifted;
}

/// A box that Throng chose may leave out what the file holds, and one that the user chose may ask for what it does not.
void check_cut(const OsmMap& map, const Box& cut, Warnings& warnings) {
  Shape downloaded;
  for (const Box& box : map.downloaded) append(downloaded, rectangle(box));
  if (!downloaded.empty()) {
    const Shape blank = subtract(rectangle(cut), unite(downloaded));
    if (const double share = area(blank) / area(rectangle(cut)); share > 0.01) {
      const Point p = interior_point(blank);
      warnings.push_back(Place{map.file}.says(
          fmt::format("{:.0f}% of the box lies outside the file's bounds, as at ({:.5f}, {:.5f}), so streets may be "
                      "missing there",
                      100 * share, p.x, p.y)));
    }
  }
  if (cut.min != map.bounds.min || cut.max != map.bounds.max) return;
  std::vector<OsmNote> lost;
  const auto check = [&](const char* type, std::int64_t id, const Path& path) {
    const Box box = Box::of(path);
    const auto holds = [&](const Box& part) { return part.overlaps(box); };
    if (holds(cut) || (!downloaded.empty() && std::none_of(map.downloaded.begin(), map.downloaded.end(), holds)))
      return;
    lost.push_back({"streets and buildings are left out, beyond where most streets end (geometry.bbox sets the box)",
                    fmt::format("{} {}", type, id),
                    {path[0]}});
  };
  for (const OsmMap::Line& line : map.lines) {
    if (line.land != Land::cutting) check("way", line.id, line.path);
  }
  for (const OsmMap::Area& area : map.areas) {
    if (area.land == Land::building || area.land == Land::open)
      check(area.is_relation ? "relation" : "way", area.id, area.shape[0][0]);
  }
  for (std::string& warning : warnings_of(lost, {{-180, -90}, {180, 90}}, map.file))
    warnings.push_back(std::move(warning));
}

/// Those that the frame made by cutting a street, and mere slivers, are not worth a word.
void drop_scraps(City& city, const std::string& file) {
  const AreaIndex well_inside(offset(city.frame, -0.1));
  int count = 0;
  Point first;
  std::erase_if(city.ground, [&](const Polygon& polygon) {
    const double size = area(polygon);
    if (size >= smallest_ground) return false;
    const auto is_inside = [&](Point p) { return well_inside.contains(p); };
    if (size >= 1 && std::all_of(polygon[0].begin(), polygon[0].end(), is_inside) && count++ == 0)
      first = polygon[0][0];
    return true;
  });
  if (count == 0) return;
  city.warnings.push_back(Place{file}.says(fmt::format(
      "{} separate pieces of ground under {} m2 are left out: the first at ({:.0f}, {:.0f}) in the run's metres", count,
      smallest_ground, first.x, first.y)));
}

}  // namespace

City build_city(OsmMap map, const Box& cut, const std::function<Point(Point)>& project, const Workers& workers) {
  City city;
  city.frame = converted(rectangle(cut), project);
  const std::string file = map.file;
  city.warnings = warnings_of(map.notes, cut, file);
  check_cut(map, cut, city.warnings);
  const Box reach = cut.grown(0.001);  // degrees: a street just outside may be wide enough to reach in
  std::map<Land, Shape> layers;
  for (OsmMap::Line& line : map.lines) {
    if (!Box::of(line.path).overlaps(reach)) continue;
    line.path = converted(line.path, project);
    append(layers[line.land], stroke(line.shift == 0 ? line.path : shifted_left(line.path, line.shift), line.width));
  }
  for (OsmMap::Area& area : map.areas) {
    const Box box = bounds(area.shape);
    if (!box.overlaps(cut)) continue;
    Shape valid;
    for (const Polygon& polygon : converted(std::move(area.shape), project)) append(valid, repair(polygon));
    if (area.land == Land::building && cut.contains(box.centre()) && !valid.empty())
      city.buildings.push_back({valid, area.storeys});
    append(layers[area.land], std::move(valid));
  }
  map = {};

  Shape streets = std::move(layers[Land::street]);
  Shape solid = std::move(layers[Land::building]);
  append(solid, layers[Land::water]);
  const Shape open = subtract(unite(layers[Land::open]), unite_near(layers[Land::cutting], layers[Land::open]));
  workers.each(2, [&](std::size_t task) {
    if (task == 0) {
      streets = without_slivers(joined(std::move(streets), open));
    } else {
      solid = unite(solid);
    }
  });
  city.ground = intersect(joined(subtract(streets, solid), layers[Land::crossing]), city.frame);
  drop_scraps(city, file);
  return city;
}

}  // namespace throng
