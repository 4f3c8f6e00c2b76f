#pragma once

#include <optional>

#include "base/workers.hpp"
#include "routing/congestion.hpp"
#include "routing/travel_field.hpp"
#include "site/atmosphere.hpp"
#include "site/gates.hpp"

namespace throng {

constexpr std::uint32_t all_exits = ~std::uint32_t{0};

/// Where someone is going, and what they know. Only people with the same intent share a crowd.
struct Intent {
  /// The route of those who know no way out.
  static constexpr std::uint16_t lost = 0xFFFF;

  /// A bit for each exit.
  std::uint32_t known = all_exits;
  std::uint16_t route = 0;
  std::uint16_t plan = 0;

  auto operator<=>(const Intent&) const = default;
};

/// An itinerary, with the routes that serve it.
struct Plan {
  Itinerary itinerary;
  /// The routes to its landmarks are consecutive from this one.
  std::uint16_t first_route = 0;
};

/// A travel-time field for each destination that anyone may have.
class Routes {
 public:
  struct Destination {
    /// With no landmark, -1 is the quickest of all open exits.
    int exit = -1;
    std::optional<Mesh::Nearest> landmark;
  };

  Routes(const Scenario& scenario, const Site& site, const Gates& gates, const Atmosphere& atmosphere,
         const Workers& workers);

  Intent intent_of(const Itinerary& itinerary, std::optional<std::uint32_t> known) const;
  const Plan& plan(const Intent& intent) const { return plans_[intent.plan]; }
  const Destination& destination(std::uint16_t route) const { return destinations_[route]; }
  /// The route after the landmark that this intent is heading for.
  std::uint16_t route_after_landmark(const Intent& intent) const;
  /// -1 gives the route to any exit.
  std::uint16_t route_to(int exit) const { return exit_routes_[exit + 1]; }
  /// Whether entering this exit is leaving. Someone sent to another open exit walks on.
  bool may_leave(const Intent& intent, int exit) const {
    const int assigned = plans_[intent.plan].itinerary.exit;
    return gates_.is_open_exit(exit) && (assigned == exit || !gates_.is_open_exit(assigned));
  }

  bool are_several() const { return fields_.size() > 1; }
  Vec2 direction(std::uint16_t route, const Spot& spot) const { return fields_[route].direction(mesh_, spot); }
  void prefetch_direction(std::uint16_t route, int triangle) const {
    fields_[route].prefetch_direction(mesh_.triangles[triangle]);
  }
  /// Walking and queueing time, or nothing if a wall or a closed barrier is in the way.
  std::optional<float> time(std::uint16_t route, const Spot& spot) const;

  /// Seconds between refreshes. Larger meshes get longer, so that their cost stays a small share.
  double interval() const { return interval_; }
  Congestion& congestion() { return congestion_; }
  /// Solves the fields again if congestion, smoke or gates have changed them.
  void refresh(double time, bool gates_changed);

  /// Gives the fields their first values, for empty ground.
  void solve_if_new() {
    if (slowness_.empty()) refresh(0, true);
  }

  std::int64_t bytes() const;
  void serialise(Archive& archive);

 private:
  void add_plan(const Itinerary& itinerary, const Site& site, const Place& place);
  void add_exit_route(int exit);
  std::vector<TravelField::Seed> seeds_of(const Destination& destination) const;
  float slowness_of(std::size_t triangle, double time) const;
  void solve(std::span<const std::uint32_t> wanted = {});

  const Scenario& scenario_;
  const Mesh& mesh_;
  const Gates& gates_;
  const Atmosphere& atmosphere_;
  const Workers& workers_;
  std::vector<Plan> plans_;
  std::vector<Destination> destinations_;
  std::vector<std::uint16_t> exit_routes_;
  std::vector<std::uint32_t> exit_triangles_;
  std::vector<TravelField> fields_;
  Congestion congestion_;
  /// s/m by triangle, as of the last solve.
  std::vector<float> slowness_;
  double interval_ = 0;
  /// Whether a solve may leave out the ground that everyone has left. It may if nobody compares routes' times.
  bool stops_short_ = false;
};

}  // namespace throng
