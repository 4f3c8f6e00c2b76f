#include "routing/bottlenecks.hpp"

#include <map>
#include <unordered_map>

#include "routing/gaps.hpp"
#include "routing/level_links.hpp"
#include "site/flights.hpp"

namespace throng {
namespace {

constexpr float unlimited = 1e9F;

/// Persons/s. About what the default law passes; an error is corrected as the queue is counted again.
float capacity_of(const Scenario& scenario, float width, float speed) {
  const float per_metre = scenario.model.profile == Profile::design ? 1.1F : 1.9F;
  return per_metre * width * speed / typical_speed;
}

/// The speed that sets the flow. On a flight, the seams know more.
float crowd_speed_in(const Scenario& scenario, const Marks& marks) {
  const int flight = marks.zone < 0 ? -1 : scenario.zones[marks.zone].flight;
  if (flight < 0) return free_speed_in(scenario, marks);
  const Level& level = scenario.levels[flight];
  if (level.sheet == flight) return typical_speed;
  return typical_speed * (pace_on(level, true).in_crowd + pace_on(level, false).in_crowd) / 2;
}

/// Calls visit(triangle, the corner that is alone on its side, metres of the line within it).
template <class Visit>
void for_each_cut(const Mesh& mesh, const Gap& gap, Visit&& visit) {
  const Vec2 along = unit(gap.to - gap.from);
  const float span = length(gap.to - gap.from);
  mesh.grid.for_cells_in(Box2::of(std::array{gap.from, gap.to}).grown(0.01F), [&](int cell, Cell place) {
    if (std::abs(cross(along, mesh.grid.centre_of(place) - gap.from)) > 0.75F * mesh.grid.cell_size()) return;
    for (std::uint32_t t = mesh.first_triangle[cell]; t < mesh.first_triangle[cell + 1]; ++t) {
      const auto left = [&](int k) { return cross(along, mesh.corner(t, k % 3) - gap.from); };
      const std::array is_left{left(0) > 0, left(1) > 0, left(2) > 0};
      if (is_left[0] == is_left[1] && is_left[1] == is_left[2]) continue;
      const int lone = is_left[0] == is_left[1] ? 2 : is_left[0] == is_left[2] ? 1 : 0;
      const auto meeting = [&](int k) {
        const Vec2 side = mesh.corner(t, k % 3) - mesh.corner(t, lone);
        return dot(mesh.corner(t, lone) + side * (left(lone) / (left(lone) - left(k))) - gap.from, along);
      };
      const float a = meeting(lone + 1);
      const float b = meeting(lone + 2);
      if (a + b > 0 && a + b < 2 * span) visit(t, mesh.triangles[t].corners[lone], std::abs(b - a));
    }
  });
}

bool span_one_passage(const Gap& a, const Gap& b) {
  const Vec2 along = unit(a.to - a.from);
  const float sideways = std::abs(dot(along, (b.from + b.to - a.from - a.to) / 2));
  return a.barrier == b.barrier && std::abs(dot(along, unit(b.to - b.from))) > 0.8F &&
         sideways < length(a.to - a.from) / 4;
}

/// Metres of the triangle's sides across which its exit is entered.
float frontage_of(const Mesh& mesh, const Triangle& triangle) {
  float metres = 0;
  for (int k = 0; k < 3; ++k) {
    const std::uint32_t from = triangle.corners[k];
    const std::uint32_t to = triangle.corners[(k + 1) % 3];
    for (const std::uint32_t t : mesh.triangles_at_vertex[from]) {
      const Triangle& other = mesh.triangles[t];
      if (other.marks.exit != triangle.marks.exit && std::ranges::count(other.corners, to) > 0)
        metres += length(mesh.vertices[to] - mesh.vertices[from]);
    }
  }
  return metres;
}

}  // namespace

float free_speed_in(const Scenario& scenario, const Marks& marks) {
  if (marks.zone < 0) return typical_speed;
  const Zone& zone = scenario.zones[marks.zone];
  if (zone.flight >= 0) {
    // Routes do not know which way they will cross it.
    const Level& flight = scenario.levels[zone.flight];
    return typical_speed * (pace_on(flight, true).alone + pace_on(flight, false).alone) / 2;
  }
  return static_cast<float>(std::min(typical_speed * zone.speed_factor, zone.top_speed));
}

Bottlenecks::Bottlenecks(const Scenario& scenario, const Site& site, const Workers& workers) {
  for (const Gate& exit : scenario.exits)
    all_.push_back({unlimited, exit.max_flow > 0 ? static_cast<float>(exit.max_flow) : unlimited});
  add_doorways(scenario, site.mesh());
  add_gaps(scenario, site, workers);
  add_changes_of_level(scenario);
}

void Bottlenecks::add_changes_of_level(const Scenario& scenario) {
  const Levels& levels = scenario.levels;
  for (const Seam& seam : levels.seams) {
    // People leave the flight here. On one that has both ends on one floor, they may go either way.
    const Level& flight = levels[seam.other];
    by_seam_.push_back(flight.is_flight() ? static_cast<int>(all_.size()) : -1);
    if (!flight.is_flight()) continue;
    const auto width = static_cast<float>(flight.width());
    const bool goes_up = levels[seam.level].elevation > flight.elevation;
    const float on_foot = capacity_of(scenario, width, typical_speed * pace_on(flight, goes_up).in_crowd);
    const bool is_carried = flight.kind == Level::Kind::escalator && !flight.starts_stopped;
    all_.push_back(
        {width, is_carried ? std::min(static_cast<float>(flight.capacity), capacity_of(scenario, width, typical_speed))
                           : on_foot});
  }
  first_lift_ = static_cast<std::uint32_t>(all_.size());
  for (const Lift& lift : levels.lifts) {
    double seconds = 0;
    for (const int stop : lift.stops)
      seconds += round_trip(levels, lift, stop) / static_cast<double>(lift.stops.size());
    all_.push_back({static_cast<float>(lift.door.width()), static_cast<float>(lift.size / seconds)});
  }
}

void Bottlenecks::add_doorways(const Scenario& scenario, const Mesh& mesh) {
  std::vector<bool> is_taken(mesh.triangles.size());
  for (std::uint32_t seed = 0; seed < mesh.triangles.size(); ++seed) {
    const Marks& marks = mesh.triangles[seed].marks;
    if (marks.exit < 0 || marks.is_apron || is_taken[seed]) continue;
    is_taken[seed] = true;
    std::map<std::uint32_t, Vec2> inwards;
    float width = 2 * wall_standoff;
    for (std::vector<std::uint32_t> open{seed}; !open.empty();) {
      const std::uint32_t t = open.back();
      open.pop_back();
      width += frontage_of(mesh, mesh.triangles[t]);
      for (int k = 0; k < 3; ++k) {
        // Over the triangles at a vertex, these sum to the normal of the exit's outline.
        const Vec2 corner = mesh.corner(t, k);
        inwards[mesh.triangles[t].corners[k]] +=
            left_of(unit(mesh.corner(t, (k + 1) % 3) - corner) - unit(mesh.corner(t, (k + 2) % 3) - corner));
        for (const std::uint32_t next : mesh.triangles_at_vertex[mesh.triangles[t].corners[k]]) {
          const Marks& beside = mesh.triangles[next].marks;
          if (beside.exit != marks.exit || beside.is_apron || is_taken[next]) continue;
          is_taken[next] = true;
          open.push_back(next);
        }
      }
    }
    doorways_.push_back({marks.exit, static_cast<std::uint32_t>(all_.size()), {inwards.begin(), inwards.end()}});
    all_.push_back({width, capacity_of(scenario, width, crowd_speed_in(scenario, marks))});
  }
}

void Bottlenecks::add_gaps(const Scenario& scenario, const Site& site, const Workers& workers) {
  const Mesh& mesh = site.mesh();
  std::vector<std::pair<std::uint32_t, Cut>> cuts;
  is_beside_gap_.resize(mesh.vertices.size());
  std::vector<Gap> gaps = find_gaps(site, workers);
  std::ranges::stable_sort(gaps, {}, [](const Gap& gap) { return length_squared(gap.to - gap.from); });
  std::unordered_multimap<std::uint32_t, std::pair<const Gap*, float>> kept;  // by triangle, with their capacities
  for (const Gap& gap : gaps) {
    const std::size_t first = cuts.size();
    float metres = 0;
    float summed_speed = 0;
    for_each_cut(mesh, gap, [&](std::uint32_t t, std::uint32_t lone_vertex, float chord) {
      cuts.push_back({t, {static_cast<std::uint32_t>(all_.size()), lone_vertex}});
      metres += chord;
      summed_speed += chord * crowd_speed_in(scenario, mesh.triangles[t].marks);
    });
    // The side of a zone may run on into the walls.
    constexpr float rounding = 0.1F;  // m
    const float width = std::min(length(gap.to - gap.from), metres + 2 * wall_standoff + rounding);
    const float capacity = capacity_of(scenario, width, metres > 0 ? summed_speed / metres : typical_speed);
    // The two faces of a door must be one bottleneck, or some people would be booked at each.
    const auto has_twin = [&](const std::pair<std::uint32_t, Cut>& cut) {
      const auto [begin, end] = kept.equal_range(cut.first);
      return std::any_of(begin, end, [&](const auto& entry) {
        const auto [other, its_capacity] = entry.second;
        return std::abs(capacity - its_capacity) < 0.12F * capacity && span_one_passage(gap, *other);
      });
    };
    const auto own = std::span(cuts).subspan(first);
    if (own.empty() || std::ranges::any_of(own, has_twin)) {
      cuts.resize(first);
      continue;
    }
    all_.push_back({width, capacity, gap.barrier});
    for (const auto& [t, cut] : own) {
      kept.emplace(t, std::pair(&gap, capacity));
      for (const std::uint32_t vertex : mesh.triangles[t].corners) is_beside_gap_[vertex] = true;
    }
  }
  cuts_ = Buckets<Cut>(mesh.triangles.size(), [&](auto&& add) {
    for (const auto& [triangle, cut] : cuts) add(triangle, cut);
  });
}

float Bottlenecks::widest_too_narrow(float body_width) const {
  constexpr float rounding = 0.005F;  // m
  float widest = 0;
  for (const Bottleneck& bottleneck : all_) {
    if (bottleneck.width + rounding < body_width) widest = std::max(widest, bottleneck.width);
  }
  return widest;
}

}  // namespace throng
