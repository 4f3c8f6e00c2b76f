#include "site/site.hpp"

#include "geometry/area_index.hpp"
#include "geometry/overlay.hpp"
#include "site/mesh_builder.hpp"

namespace throng {
namespace {

constexpr double spare_border = 16;  // m, for what spreads beyond the ground: density, and those who have just left

/// Finer on small sites, where doors matter. The odd factor keeps grid lines off walls at round coordinates.
float cell_size_for(const ModelSettings& model, double ground_area) {
  const double size = model.cell_size > 0 ? model.cell_size : std::clamp(std::pow(ground_area, 0.25) / 5, 1.0, 6.0);
  return static_cast<float>(size * 1.00731);
}

/// A line-like gate could be stepped over, or hide in the standoff from a wall.
Shape thick_enough(const Shape& gate) {
  return offset(gate, -0.16).empty() ? offset(gate, wall_standoff + 0.05) : gate;
}

void add_edge(std::vector<Edge>& edges, Point a, Point b, Edge::Kind kind, std::int16_t index = 0) {
  constexpr double longest = 50;  // m: keeps a float direction accurate at the far end
  const int parts = static_cast<int>(std::ceil(length(b - a) / longest));
  for (int i = 0; i < parts; ++i) {
    edges.push_back({to_vec2(a + (b - a) * i / parts), to_vec2(unit(b - a)), static_cast<float>(length(b - a) / parts),
                     kind, false, index});
  }
}

void add_wall(std::vector<Edge>& edges, Point a, Point b, const AreaIndex& exits) {
  const int samples = static_cast<int>(std::ceil(length(b - a) / 0.25));
  const auto at = [&](double sample) { return a + (b - a) * sample / samples; };
  const auto is_in_exit = [&](int sample) { return exits.contains(at(sample + 0.5) + left_of(unit(b - a)) * 0.05); };
  for (int first = 0, end = 0; first < samples; first = end) {
    const bool inside = is_in_exit(first);
    for (end = first + 1; end < samples && is_in_exit(end) == inside;) ++end;
    add_edge(edges, at(first), at(end), inside ? Edge::Kind::wall_in_exit : Edge::Kind::wall);
  }
}

std::vector<Edge> edges_of(const Shape& ground, const std::vector<MarkedArea>& areas, const Box& site) {
  std::vector<Edge> edges;
  Shape exits;
  for (const MarkedArea& area : areas) {
    const auto kind = area.kind == &Marks::exit      ? Edge::Kind::exit
                      : area.kind == &Marks::barrier ? Edge::Kind::barrier
                                                     : Edge::Kind::zone;
    const Shape within = clip(area.shape, site);
    for_each_side(within, [&](Point a, Point b) { add_edge(edges, a, b, kind, area.index); });
    if (kind == Edge::Kind::exit) append(exits, within);
  }
  const AreaIndex in_exit(unite(exits));
  constexpr double least_turn = 0.9;  // its cosine: 26 degrees
  for (const Polygon& polygon : ground) {
    for (const Ring& ring : polygon) {
      for (std::size_t i = 0; i < ring.size(); ++i) {
        const Point next = ring[(i + 1) % ring.size()];
        const Point before = unit(ring[i] - ring[(i + ring.size() - 1) % ring.size()]);
        const std::size_t first = edges.size();
        add_wall(edges, ring[i], next, in_exit);
        if (first < edges.size())
          edges[first].begins_at_corner =
              cross(before, next - ring[i]) < 0 && dot(before, unit(next - ring[i])) < least_turn;
      }
    }
  }
  return edges;
}

}  // namespace

Site::Site(const Scenario& scenario, const Workers& workers) : ground_area_(area(scenario.ground)) {
  const Box box = bounds(scenario.ground).grown(spare_border);
  origin_ = {std::floor(box.min.x), std::floor(box.min.y)};
  extent_ = to_local(box.max);

  std::vector<MarkedArea> areas;
  const auto mark = [&](const auto& list, std::int16_t Marks::*kind) {
    for (std::size_t i = 0; i < list.size(); ++i) {
      const Shape local = to_local(list[i].area);
      areas.push_back({kind == &Marks::zone ? local : thick_enough(local), kind, static_cast<std::int16_t>(i)});
    }
  };
  mark(scenario.exits, &Marks::exit);
  mark(scenario.barriers, &Marks::barrier);
  mark(scenario.zones, &Marks::zone);

  const Shape ground = to_local(scenario.ground);
  mesh_ = build_mesh(ground, areas, extent_, cell_size_for(scenario.model, ground_area_), workers);
  edges_ = Edges(edges_of(ground, areas, {{0, 0}, to_point(extent_)}), mesh_.grid, extent_);
  find_regions(scenario);
}

Shape Site::to_local(const Shape& shape) const {
  return transformed(shape, [this](Point p) { return p - origin_; });
}

void Site::find_regions(const Scenario& scenario) {
  region_.assign(mesh_.triangles.size(), -1);
  std::vector<bool> is_on_ground(scenario.exits.size());
  for (std::uint32_t seed = 0; seed < region_.size(); ++seed) {
    if (region_[seed] >= 0) continue;
    region_[seed] = static_cast<int>(exits_.size());
    std::vector<int>& exits = exits_.emplace_back();
    for (std::vector<std::uint32_t> open{seed}; !open.empty();) {
      const Triangle& triangle = mesh_.triangles[open.back()];
      open.pop_back();
      if (triangle.marks.exit >= 0) exits.push_back(triangle.marks.exit);
      for (const std::uint32_t vertex : triangle.corners) {
        for (const std::uint32_t next : mesh_.triangles_at_vertex[vertex]) {
          if (std::exchange(region_[next], region_[seed]) < 0) open.push_back(next);
        }
      }
    }
    std::sort(exits.begin(), exits.end());
    exits.erase(std::unique(exits.begin(), exits.end()), exits.end());
    for (const int exit : exits) is_on_ground[exit] = true;
  }
  for (std::size_t i = 0; i < is_on_ground.size(); ++i) {
    if (!is_on_ground[i]) {
      refuse(scenario.exits[i].place,
             "exit '{}' is off the walkable ground, inside another exit, or in a gap under {} m wide",
             scenario.exits[i].name, 2 * wall_standoff);
    }
  }
}

bool Site::reaches_exit(int triangle, int exit) const {
  const std::vector<int>& exits = exits_[region_[triangle]];
  return exit < 0 ? !exits.empty() : std::binary_search(exits.begin(), exits.end(), exit);
}

Mesh::Nearest Site::foothold(Point p, const Place& place) const {
  const bool is_within = Box{{0, 0}, to_point(extent_)}.contains(p - origin_);
  const Mesh::Nearest found = is_within ? mesh_.nearest(to_local(p), 1.5F * wall_standoff) : Mesh::Nearest{};
  if (!found.spot) refuse(place, "({}, {}) is off the walkable ground", p.x, p.y);
  return found;
}

}  // namespace throng
