#pragma once

#include "routing/bottlenecks.hpp"
#include "site/gates.hpp"

namespace throng {

/// The ways from one sheet of a site to another, as the solver of a field needs them.
class LevelLinks {
 public:
  /// From a landing, by lift, to the vertex before the door at its destination.
  struct Ride {
    std::uint32_t arrival;
    std::uint32_t departure;
    int car;
    std::uint32_t bottleneck;
    float seconds;
    /// Into the door.
    Vec2 direction;
  };

  LevelLinks(const Scenario& scenario, const Site& site, const Bottlenecks& bottlenecks);

  const Storeys& storeys() const { return storeys_; }
  /// In order of `arrival`.
  std::span<const Ride> rides_to(std::uint32_t vertex) const;
  /// The ride from the vertex nearest to a landing's door. Those whose field goes that way there wait for the lift.
  const Ride& ride_from(std::size_t lift, std::size_t landing) const { return by_landing_[lift][landing]; }
  /// By zone: the way in which a running escalator must be crossed, or zero. Empty if none runs.
  std::vector<Vec2> belts(const Gates& gates) const;
  /// The zone of the flight with a sheet of its own that a vertex is on, or -1.
  int flight_at(std::uint32_t vertex) const;

  /// Gives aprons the values of the ground that they copy. In a lift's car people stand still.
  void complete(std::span<float> time, std::span<Vec2> direction) const;
  /// Makes stairs and escalators as slow as this, in s/m.
  void bar_steps(std::span<float> slowness, float barred) const;

 private:
  const Scenario& scenario_;
  const Mesh& mesh_;
  const Storeys& storeys_;
  std::vector<Ride> rides_;
  std::vector<std::vector<Ride>> by_landing_;
};

/// Whether a step in a triangle goes against the way that its zone must be crossed in.
inline bool is_wrong_way(std::span<const Vec2> one_way, const Marks& marks, Vec2 step) {
  constexpr float sideways = 0.01F;
  return marks.zone >= 0 && !one_way.empty() && dot(unit(step), one_way[marks.zone]) < -sideways;
}

/// Seconds for a full car to fetch people from a level and return.
double round_trip(const Levels& levels, const Lift& lift, int stop);

}  // namespace throng
