#pragma once

#include "geometry/hull.hpp"
#include "people/civilian.hpp"

namespace throng {

/// Seconds between drawings of the crowds on the density grid.
constexpr double drawing_interval = 1;

/// What a crowd is held to.
struct Standards {
  float fewest_people;
  /// Metres of mean width.
  float narrowest;
  /// The mean of unit headings must be this long.
  float least_agreement;
  /// Metres that one move may be bent to keep the hull off a wall.
  float deepest_nudge;
  /// Of any length, since the parcels were counted.
  float most_stretch;
  /// Seconds awake before someone may sleep again.
  float rest;
  /// m/s between a crowd and someone who joins it.
  float joining_slip;
  /// m/s between crowds that merge.
  float merging_slip;
  /// Seconds since either was revised, lest a split be undone.
  float merging_calm;
};

/// When crowds form and give way. Those that trade accuracy for speed follow from the one tolerance.
struct CrowdRules {
  explicit CrowdRules(const Scenario& scenario);

  /// How far a boundary agent may stray from the hull, in or out.
  float tolerance;
  /// Of a new crowd, in metres.
  float widest;
  /// The closest spacing of boundary agents.
  float visibility;
  bool is_rigid;
  /// Whether boundary agents have nothing to notice but density, once everyone has started.
  bool can_stride;

  /// A queue's shape decides how fast it drains. A stream only has to arrive on time, so it is held to less.
  Standards for_queues;
  Standards for_streams;
  /// Persons/m2. Sparser people overtake one another, which a crowd cannot do.
  float least_density;
  /// Of their population's mean speed. Anyone under it is among the slowest eighth.
  float slow_share;
  /// Persons/m2 from which a crowd is a queue. The laboratory profile's openings are at their limit sooner.
  float queue_density;
  /// Persons/m2 from which it is in a jam, however few of those people are its own.
  float jam_density = 3.3F;
  /// Persons/m2 of dormant civilians, beyond which crowds have run into each other.
  float most_density = 7.0F;
  /// Metres that dormant civilians keep from walls, and from outlets: exits, and the corners that a queue passes.
  float wall_margin = 0.22F;
  float outlet_margin = 1.8F;
  /// Metres woken before an outlet at a time.
  float outlet_slice = 2.2F;
  /// Seconds between attempts to put people to sleep.
  float formation_interval = 4.0F;

  const Standards& standards_at(float density) const { return density > queue_density ? for_queues : for_streams; }
  bool is_queue(float people, const Hull& hull, float felt_density) const {
    return felt_density > jam_density || people > queue_density * hull_area(hull);
  }
  /// The fastest that a crowd may carry someone. The slowest decide when the last are out, so they are hurried least.
  float top_pace(const Civilian& who) const {
    constexpr float most_hurry = 1.18F;
    return most_hurry * (who.speed < slow_share * who.group_speed ? who.speed : std::max(who.speed, who.group_speed));
  }
  /// For those who are asleep already. It allows more, so that they do not flicker.
  static bool is_too_fast(float pace, float top_pace) { return pace > 1.2F * top_pace; }
};

}  // namespace throng
