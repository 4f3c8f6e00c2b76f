#include "geometry/osm_ground.hpp"

#include <map>

#include "geometry/area_index.hpp"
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

}  // namespace

City build_city(OsmMap map, const Box& cut, const std::function<Point(Point)>& project, const Workers& workers) {
  City city;
  city.frame = transformed(rectangle(cut), project);
  const Box reach = cut.grown(0.001);  // degrees: a street just outside may be wide enough to reach in
  std::map<Land, Shape> layers;
  for (OsmMap::Line& line : map.lines) {
    if (!Box::of(line.path).overlaps(reach)) {
      ++city.objects_outside;
      continue;
    }
    for (Point& p : line.path) p = project(p);
    append(layers[line.land], stroke(line.path, line.width));
  }
  for (OsmMap::Area& area : map.areas) {
    const Box box = bounds(area.shape);
    if (!box.overlaps(cut)) {
      ++city.objects_outside;
      continue;
    }
    Shape valid;
    for (const Polygon& polygon : transformed(std::move(area.shape), project)) append(valid, repair(polygon));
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
  std::erase_if(city.ground, [](const Polygon& polygon) { return area(polygon) < smallest_ground; });
  return city;
}

}  // namespace throng
