#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "geometry/box_grid.hpp"
#include "geometry/mouth.hpp"

/// Floors lie over one another in *plan*. The simulation is flat, so each is *laid* on a sheet of its own, side by side
/// in one plane. Ground that meets across two sheets is joined by seams.
namespace throng {

/// A floor, a flight or a lift's car.
struct Level {
  enum class Kind { floor, stair, ramp, escalator, lift };

  std::string name;
  Place place;
  Kind kind = Kind::floor;
  /// In plan.
  Shape ground;
  /// Of a flight, at its foot.
  double elevation = 0;
  /// The level on whose sheet it lies. A flight that begins and ends on one floor needs none of its own.
  int sheet = 0;
  /// From plan to where it is laid.
  Point shift;
  /// Its sheet, in plan.
  Box box;

  // A flight's.
  Mouth foot;
  Mouth head;
  double rise = 0;
  /// Metres in plan, from foot to head.
  double run = 0;
  /// The share of its run that has steps. The rest is landings.
  double stepped_share = 1;
  /// m/s along an escalator's slope. Above 0 is upwards.
  double belt_speed = 0;
  /// Persons/s on a running escalator.
  double capacity = 0;
  /// An escalator or a lift.
  bool starts_stopped = false;

  bool is_flight() const { return kind != Kind::floor && kind != Kind::lift; }
  double width() const { return std::min(foot.width(), head.width()); }
  /// Metres in plan for each along the slope.
  double flatness() const { return run / std::hypot(run, rise); }
};

const char* name_of(Level::Kind kind);

/// One side of a join between two sheets. Its *apron* is a copy of the first metres of the other side, so that people
/// can walk on as if there were no join. Whoever ends a cycle on it is moved to the real ground.
struct Seam {
  int level = 0;
  int other = 0;
  /// As laid. `ground` is the apron with a hairline wall round it, and a stitch that joins it to the level.
  Shape apron;
  Shape ground;
  /// From the apron to the real ground.
  Point shift;
};

/// It takes people from its stops to its destination.
struct Lift {
  /// Levels.
  int car = 0;
  int destination = 0;
  std::vector<int> stops;
  /// In plan, with the car on its left.
  Mouth door;
  double depth = 0;
  int size = 13;
  double speed = 1.6;
  double acceleration = 1;
  /// Seconds to open, and again to close.
  double door_time = 3;
  /// Seconds for one person to get in, or out.
  double transfer_time = 1.2;

  /// Seconds from rest to rest.
  double travel_time(double metres) const;
};

/// An escalator or a lift stops, or starts.
struct MachineEvent {
  double time = 0;
  int level = 0;
  bool stops = true;
};

class Levels {
 public:
  /// The first is "ground", which is laid where it is in plan.
  std::vector<Level> all{Level{.name = "ground"}};
  std::vector<Seam> seams;
  std::vector<Lift> lifts;
  /// In order of time.
  std::vector<MachineEvent> events;

  const Level& operator[](std::size_t level) const { return all[level]; }
  bool are_several() const { return all.size() > 1; }
  bool has_several_sheets() const { return sheets_.size() > 1; }

  /// Gives each sheet its place, `gap` metres clear of the ground's, and moves the seams there from plan. The
  /// ground's sheet holds all of `frame`.
  void lay_out(const Box& frame, double gap);
  /// The ground of all sheets, as laid.
  Shape laid_ground() const;
  /// The parts of a shape in plan that lie on the sheets of these levels, as laid.
  Shape lay(const Shape& shape, std::span<const int> levels) const;

  /// The level whose sheet holds a laid point. Ground, if none does.
  int sheet_at(Point laid) const;
  Point to_plan(Point laid) const { return laid - all[sheet_at(laid)].shift; }
  /// Parts of different sheets may then overlap.
  Shape to_plan(Shape laid) const;
  /// " on 'first'", for a message. Nothing on the ground.
  std::string on_level(Point laid) const;

 private:
  std::vector<int> sheets_;
  BoxGrid grid_;
};

}  // namespace throng
