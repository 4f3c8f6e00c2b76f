#include "routing/routes.hpp"

#include <map>

#include "base/limits.hpp"

namespace throng {
namespace {

/// Finite, so that those shut in walk to the barrier and wait there, and those inside it walk out.
constexpr float barrier_slowness = 2e5F;  // s/m
constexpr float barred_time = 3e4F;       // s
constexpr double longest_interval = 20;   // s
/// People treat a metre in smoke as this many metres more, for each 1/m of extinction.
constexpr float smoke_aversion = 4;
/// And this many more for each whole dose per minute.
constexpr float gas_aversion = 100;

}  // namespace

Routes::Routes(const Scenario& scenario, const Site& site, const Gates& gates, const Atmosphere& atmosphere,
               const Workers& workers)
    : scenario_(scenario),
      mesh_(site.mesh()),
      gates_(gates),
      atmosphere_(atmosphere),
      workers_(workers),
      exit_routes_(scenario.exits.size() + 1, Intent::lost),
      congestion_(site, SpeedDensity::of(scenario.model.profile)) {
  for (const Population& people : scenario.populations) {
    add_plan(people.itinerary, site, people.place);
    if (!people.known_exits && !people.itinerary.ranks_exits) continue;
    for (std::size_t exit = 0; exit < scenario.exits.size(); ++exit) add_exit_route(static_cast<int>(exit));
  }
  for (const Rescuer& rescuer : scenario.rescuers) {
    site.foothold(rescuer.position, rescuer.place);
    add_plan(rescuer.itinerary, site, rescuer.place);
    add_plan({.exit = rescuer.itinerary.exit}, site, rescuer.place);
  }
  for (std::uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
    if (mesh_.triangles[t].marks.exit >= 0) exit_triangles_.push_back(t);
  }
  fields_.resize(destinations_.size());
  const auto work = static_cast<double>(mesh_.vertices.size() * fields_.size());
  // A small site is cheap to solve, and its crowds pass a corner in seconds.
  interval_ = std::clamp(std::round(std::min(work / 700, 3.5 * std::sqrt(work / 1000))), 2.0, longest_interval);
  stops_short_ = interval_ == longest_interval && is_one_stream(scenario) && !are_several();
}

void Routes::add_exit_route(int exit) {
  if (route_to(exit) != Intent::lost) return;
  exit_routes_[exit + 1] = static_cast<std::uint16_t>(destinations_.size());
  destinations_.push_back({.exit = exit});
}

void Routes::add_plan(const Itinerary& itinerary, const Site& site, const Place& place) {
  if (std::any_of(plans_.begin(), plans_.end(), [&](const Plan& plan) { return plan.itinerary == itinerary; })) return;
  if (std::max(plans_.size(), destinations_.size() + itinerary.landmarks.size()) > limits::entries)
    refuse(place, "more than {} routes", limits::entries);
  add_exit_route(itinerary.exit);
  plans_.push_back({itinerary, static_cast<std::uint16_t>(destinations_.size())});
  for (const Point p : itinerary.landmarks) {
    const Mesh::Nearest landmark = site.foothold(p, place);
    if (!site.reaches_exit(landmark.spot.triangle, itinerary.exit))
      refuse(place, "no exit can be reached from ({}, {})", p.x, p.y);
    destinations_.push_back({.landmark = landmark});
  }
}

Intent Routes::intent_of(const Itinerary& itinerary, std::optional<std::uint32_t> known) const {
  const auto plan = std::find_if(plans_.begin(), plans_.end(), [&](const Plan& p) { return p.itinerary == itinerary; });
  Intent intent{known.value_or(all_exits), route_to(itinerary.exit), static_cast<std::uint16_t>(plan - plans_.begin())};
  if (known) intent.route = Intent::lost;  // until they have chosen
  if (!itinerary.landmarks.empty()) intent.route = plan->first_route;
  return intent;
}

std::uint16_t Routes::route_after_landmark(const Intent& intent) const {
  const Plan& current = plan(intent);
  if (intent.route + 1U < current.first_route + current.itinerary.landmarks.size()) return intent.route + 1;
  return intent.known == all_exits ? route_to(current.itinerary.exit) : Intent::lost;
}

std::optional<float> Routes::time(std::uint16_t route, const Spot& spot) const {
  const float seconds = fields_[route].time(mesh_, spot);
  return seconds < barred_time ? std::optional(seconds) : std::nullopt;
}

float Routes::slowness_of(std::size_t triangle, double time) const {
  const Marks& marks = mesh_.triangles[triangle].marks;
  if (gates_.is_closed_barrier(marks.barrier)) return barrier_slowness;
  float speed = typical_speed;
  if (marks.zone >= 0) {
    const Zone& zone = scenario_.zones[marks.zone];
    speed = static_cast<float>(std::min(speed * zone.speed_factor, zone.top_speed));
  }
  if (!atmosphere_.is_always_clean()) {
    const Air air = atmosphere_.at(mesh_.centre(triangle), time);
    speed *= pace_in(air) / std::min(30.0F, 1 + smoke_aversion * air.smoke + gas_aversion * 60 * dose_rate(air));
  }
  return congestion_.factor(mesh_.triangles[triangle]) / speed;
}

void Routes::refresh(double time, bool gates_changed) {
  constexpr float change_that_matters = 0.05F;
  std::vector<float> slowness(mesh_.triangles.size());
  bool is_stale = gates_changed || slowness_.empty();
  for (std::size_t t = 0; t < slowness.size(); ++t) {
    slowness[t] = slowness_of(t, time);
    is_stale = is_stale || std::abs(slowness[t] - slowness_[t]) > change_that_matters * slowness_[t];
  }
  std::span<const std::uint32_t> wanted;
  if (stops_short_ && !gates_changed) wanted = congestion_.occupied();
  if (!is_stale && fields_[0].reaches(wanted)) return;
  slowness_ = std::move(slowness);
  solve(wanted);
}

std::vector<TravelField::Seed> Routes::seeds_of(const Destination& destination) const {
  std::vector<TravelField::Seed> seeds;
  if (destination.landmark) {
    for (const std::uint32_t vertex : mesh_.triangles[destination.landmark->spot.triangle].corners) {
      const Vec2 way = destination.landmark->point - mesh_.vertices[vertex];
      seeds.push_back({vertex, length(way) / typical_speed, way});
    }
    return seeds;
  }
  // Those sent to an exit that is closed make for any other.
  const bool any_will_do = !gates_.is_open_exit(destination.exit);
  std::map<std::uint32_t, Vec2> inwards;
  for (const std::uint32_t t : exit_triangles_) {
    const Triangle& triangle = mesh_.triangles[t];
    if (any_will_do ? !gates_.is_open_exit(triangle.marks.exit) : triangle.marks.exit != destination.exit) continue;
    for (int k = 0; k < 3; ++k) {
      // Over the triangles at a vertex, these sum to the normal of the exit's outline.
      const Vec2 corner = mesh_.corner(t, k);
      inwards[triangle.corners[k]] +=
          left_of(unit(mesh_.corner(t, (k + 1) % 3) - corner) - unit(mesh_.corner(t, (k + 2) % 3) - corner));
    }
  }
  seeds.reserve(inwards.size());
  for (const auto& [vertex, direction] : inwards) seeds.push_back({vertex, 0, direction});
  return seeds;
}

void Routes::solve(std::span<const std::uint32_t> wanted) {
  workers_.each(fields_.size(), [&](std::size_t route) {
    fields_[route].solve(mesh_, slowness_, seeds_of(destinations_[route]), wanted);
  });
}

std::int64_t Routes::bytes() const {
  constexpr std::size_t per_field = 12;
  constexpr std::size_t for_congestion = 32;
  return static_cast<std::int64_t>(mesh_.vertices.size() * (fields_.size() * per_field + for_congestion) +
                                   mesh_.triangles.size() * 3 * sizeof(float));
}

void Routes::serialise(Archive& archive) {
  const bool is_restoring = slowness_.empty();
  archive(congestion_, slowness_);
  if (stops_short_) {
    archive(fields_[0]);  // it holds parts of earlier solves
  } else if (is_restoring && !slowness_.empty()) {
    solve();
  }
}

}  // namespace throng
