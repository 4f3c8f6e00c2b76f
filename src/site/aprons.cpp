#include "site/aprons.hpp"

#include "geometry/area_index.hpp"
#include "geometry/overlay.hpp"

namespace throng {
namespace {

Shape moved(const Shape& shape, Point shift) {
  return transformed(shape, [shift](Point p) { return p + shift; });
}

bool can_be_crossed(const Edge& edge, const Mesh& mesh) {
  constexpr float step = 0.05F;  // m
  const int samples = static_cast<int>(edge.length / step) + 1;
  for (int i = 0; i <= samples; ++i) {
    if (mesh.nearest(edge.from + edge.along * (edge.length * static_cast<float>(i) / static_cast<float>(samples)), step)
            .spot)
      return true;
  }
  return false;
}

}  // namespace

void copy_areas_to_aprons(const Levels& levels, Point origin, std::vector<MarkedArea>& areas) {
  if (levels.seams.empty()) return;
  std::vector<Shape> aprons;
  std::vector<Box> boxes;
  std::vector<Box> originals;
  for (const Seam& seam : levels.seams) {
    const Box box = boxes.emplace_back(bounds(aprons.emplace_back(moved(seam.apron, -origin))));
    originals.push_back({box.min + seam.shift, box.max + seam.shift});
  }
  const BoxGrid apron_grid(boxes);
  const BoxGrid original_grid(originals);
  std::vector<MarkedArea> all;
  for (MarkedArea& area : areas) {
    const Box box = bounds(area.shape);
    if (box.empty()) continue;
    Shape covered;
    apron_grid.for_each_overlapping(box, [&](std::size_t i) {
      if (!clip(area.shape, boxes[i].grown(-0.01)).empty()) append(covered, aprons[i]);
    });
    const Shape real = covered.empty() ? std::move(area.shape) : subtract(area.shape, unite(covered));
    const auto add = [&](Shape shape) {
      constexpr double least_width = 1e-3;  // m; less is what rounding leaves along a seam
      std::erase_if(shape, [](const Polygon& part) { return mean_width({part}) < least_width; });
      if (!shape.empty()) all.push_back({std::move(shape), area.kind, area.index, area.is_beyond_wall});
    };
    add(real);
    original_grid.for_each_overlapping(box, [&](std::size_t i) {
      const Shape near = clip(real, originals[i].grown(1));
      if (!near.empty()) add(intersect(moved(near, -levels.seams[i].shift), aprons[i]));
    });
  }
  for (Shape& apron : aprons) all.push_back({std::move(apron), nullptr, 0});
  areas = std::move(all);
}

void adjust_edges(const Scenario& scenario, Point origin, const Shape& ground, const Mesh& mesh,
                  std::vector<Edge>& edges) {
  const Levels& levels = scenario.levels;
  if (!levels.are_several()) return;
  std::erase_if(edges, [&](const Edge& edge) {
    const bool is_of_flight = edge.kind == Edge::Kind::zone && scenario.zones[edge.index].flight >= 0;
    // A flight with a sheet of its own begins where an apron does.
    if (is_of_flight && levels[scenario.zones[edge.index].flight].sheet == scenario.zones[edge.index].flight)
      return true;
    return (is_of_flight || edge.kind == Edge::Kind::landing) && !can_be_crossed(edge, mesh);
  });
  for (const Lift& lift : levels.lifts) {
    for (const int stop : lift.stops) {
      const Vec2 from = to_vec2(lift.door.from + levels[stop].shift - origin);
      edges.push_back({from, to_vec2(unit(lift.door.to - lift.door.from)), static_cast<float>(lift.door.width()),
                       Edge::Kind::landing});
    }
  }
  if (levels.seams.empty()) return;
  constexpr double past_wall = 0.0075;  // m: through the apron's own hairline, and into any that its original has
  const AreaIndex walkable(ground);
  std::vector<AreaIndex> aprons;
  std::vector<Box> boxes;
  for (const Seam& seam : levels.seams) boxes.push_back(aprons.emplace_back(moved(seam.apron, -origin)).bounds());
  const BoxGrid grid(std::move(boxes));
  for (std::size_t i = 0; i < edges.size(); ++i) {
    Edge& edge = edges[i];
    if (!edge.is_wall()) continue;
    const Point middle = to_point(edge.from) + to_point(edge.along) * (edge.length / 2);
    grid.for_each_overlapping({middle, middle}, [&](std::size_t seam) {
      const Point behind = middle - to_point(left_of(edge.along)) * past_wall;
      if (!aprons[seam].contains(middle) || !walkable.contains(behind + levels.seams[seam].shift)) return;
      edge.kind = Edge::Kind::wall_in_exit;
      edge.begins_at_corner = false;
    });
  }
}

}  // namespace throng
