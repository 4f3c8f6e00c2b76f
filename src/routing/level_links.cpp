#include "routing/level_links.hpp"

#include "site/flights.hpp"

namespace throng {
namespace {

std::uint32_t nearest_corner(const Mesh& mesh, const Spot& spot) {
  return mesh.triangles[spot.triangle].corners[std::ranges::max_element(spot.weights) - spot.weights.begin()];
}

}  // namespace

double round_trip(const Levels& levels, const Lift& lift, int stop) {
  const double height = std::abs(levels[stop].elevation - levels[lift.destination].elevation);
  return 2 * (lift.travel_time(height) + 2 * lift.door_time + lift.size * lift.transfer_time);
}

LevelLinks::LevelLinks(const Scenario& scenario, const Site& site, const Bottlenecks& bottlenecks)
    : scenario_(scenario), mesh_(site.mesh()), storeys_(site.storeys()) {
  constexpr float into_car = 0.3F;  // m
  for (std::size_t i = 0; i < scenario.levels.lifts.size(); ++i) {
    const Lift& lift = scenario.levels.lifts[i];
    const std::span<const Storeys::Landing> landings = storeys_.landings(i);
    const std::uint32_t arrival = nearest_corner(mesh_, landings[0].before.spot);
    std::vector<Ride>& keys = by_landing_.emplace_back(landings.size());
    for (std::size_t k = 1; k < landings.size(); ++k) {
      const Storeys::Landing& landing = landings[k];
      // Half of it is the ride, and half the wait.
      const auto seconds = static_cast<float>(round_trip(scenario.levels, lift, landing.level));
      for (const std::uint32_t vertex : mesh_.triangles[landing.before.spot.triangle].corners) {
        const Vec2 way = landing.door + to_vec2(lift.door.inwards()) * into_car - mesh_.vertices[vertex];
        rides_.push_back(
            {arrival, vertex, lift.car, bottlenecks.of_lift(i), seconds + length(way) / typical_speed, way});
        if (vertex == nearest_corner(mesh_, landing.before.spot)) keys[k] = rides_.back();
      }
    }
  }
  std::ranges::stable_sort(rides_, {}, &Ride::arrival);
}

std::span<const LevelLinks::Ride> LevelLinks::rides_to(std::uint32_t vertex) const {
  return {std::ranges::lower_bound(rides_, vertex, {}, &Ride::arrival),
          std::ranges::upper_bound(rides_, vertex, {}, &Ride::arrival)};
}

std::vector<Vec2> LevelLinks::belts(const Gates& gates) const {
  std::vector<Vec2> one_way;
  for (std::size_t i = 0; i < scenario_.zones.size(); ++i) {
    if (!is_running_escalator(scenario_.levels, scenario_.zones[i].flight, gates)) continue;
    one_way.resize(scenario_.zones.size());
    one_way[i] = unit(belt_velocity(scenario_.levels, scenario_.zones[i]));
  }
  return one_way;
}

int LevelLinks::flight_at(std::uint32_t vertex) const {
  const Marks& marks = mesh_.triangles[mesh_.triangles_at_vertex[vertex][0]].marks;
  const int flight = marks.zone < 0 ? -1 : scenario_.zones[marks.zone].flight;
  return flight >= 0 && scenario_.levels[flight].sheet == flight ? marks.zone : -1;
}

void LevelLinks::complete(std::span<float> time, std::span<Vec2> direction) const {
  for (const auto& [vertex, original] : storeys_.copies()) {
    const auto& [a, b, c] = mesh_.triangles[original.triangle].corners;
    const auto& [wa, wb, wc] = original.weights;
    time[vertex] = time[a] * wa + time[b] * wb + time[c] * wc;
    direction[vertex] = unit(direction[a] * wa + direction[b] * wb + direction[c] * wc);
  }
  for (std::size_t lift = 0; lift < by_landing_.size(); ++lift) {
    for (const std::uint32_t t : storeys_.car(lift)) {
      for (const std::uint32_t vertex : mesh_.triangles[t].corners) time[vertex] = time[by_landing_[lift][1].arrival];
    }
  }
}

void LevelLinks::bar_steps(std::span<float> slowness, float barred) const {
  for (std::size_t t = 0; t < slowness.size(); ++t) {
    const int zone = mesh_.triangles[t].marks.zone;
    if (zone >= 0 && has_steps(scenario_.levels, scenario_.zones[zone].flight)) slowness[t] = barred;
  }
}

}  // namespace throng
