// Walking on stairs and ramps, and riding escalators.
#include "motion/stepper.hpp"
#include "routing/speed_density.hpp"
#include "site/flights.hpp"

namespace throng {

void Stepper::take_flight(std::uint32_t slot, Walker& walker, const Zone& zone) const {
  const Columns& c = columns_;
  const Levels& levels = world_.scenario.levels;
  if (is_running_escalator(levels, zone.flight, world_.gates)) {
    const Vec2 belt = belt_velocity(levels, zone);
    if (walker.is_present()) walker.heading = unit(belt);
    c.heading.set(slot, walker.heading);
    c.free_speed[slot] = length(belt);
    return;
  }
  const FlightPace pace = pace_on(levels[zone.flight], dot(walker.heading, zone.upwards) >= 0,
                                  world_.routes.plan(walker.intent).itinerary.mobility);
  c.free_speed[slot] *= pace.alone;
  // Steps do not hinder those who only shuffle: Weidmann's curves for stairs and for level ground meet in a jam.
  constexpr float flowing = 2.6F;    // persons/m2
  constexpr float shuffling = 4.4F;  // persons/m2
  c.group_speed[slot] *=
      std::lerp(pace.in_crowd, 1.0F, std::clamp((walker.density - flowing) / (shuffling - flowing), 0.0F, 1.0F));
}

/// Riders stand, and the belt carries them however close they are. Only a jam at its end holds them back.
void Stepper::ride_escalators(Slots slots) const {
  const Columns& c = columns_;
  const Levels& levels = world_.scenario.levels;
  const float jam = SpeedDensity::of(world_.scenario.model.profile).jam;
  for_walkers_in(slots, [&](std::uint32_t slot, const Walker& walker) {
    const int zone = walker.triangle < 0 ? -1 : mesh_.triangles[walker.triangle].marks.zone;
    if (zone < 0 || walker.state != Walker::State::walking || c.density[slot] >= jam) return;
    const Zone& flight = world_.scenario.zones[zone];
    if (!is_running_escalator(levels, flight.flight, world_.gates)) return;
    const Vec2 belt = belt_velocity(levels, flight);
    const Vec2 aside = left_of(unit(belt));
    c.next_velocity.set(slot, belt + aside * dot(c.next_velocity[slot], aside));
  });
}

bool Stepper::is_barred_from(const Walker& walker, int flight) const {
  const Levels& levels = world_.scenario.levels;
  if (!has_steps(levels, flight)) return false;
  return !world_.routes.plan(walker.intent).itinerary.mobility.takes_stairs ||
         (is_running_escalator(levels, flight, world_.gates) && !world_.escalators.lets_on(flight, walker.civilian.id));
}

}  // namespace throng
