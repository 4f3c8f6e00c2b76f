#pragma once

#include "people/civilian.hpp"

namespace throng {

/// An awake civilian, between cycles.
struct Walker {
  enum class State : std::uint8_t {
    walking,
    injured,
    /// Entered an exit in the last cycle.
    leaving,
    /// Counted out, but felt a little longer. Otherwise a door that is itself the exit would pass too many.
    beyond,
    /// To be removed.
    gone
  };

  /// How much of the density at their last look was on the grids. `slight` until they have looked.
  enum class CrowdContact : std::uint8_t { none, slight, close };

  Civilian civilian;
  Vec2 position;
  Vec2 velocity;
  /// The way they want to go.
  Vec2 heading;
  Intent intent;
  /// Their own free speed or, for a boundary agent, the crowd's.
  float free_speed = 0;
  /// The share of speed that smoke leaves.
  float pace = 1;
  /// Persons/m2, as they felt it.
  float density = 0;
  /// From 0 to 1. Rises while they are held up, until they squeeze past.
  float impatience = 0;
  /// Seconds spent in a crush.
  float crushed_for = 0;
  /// When they last woke, left or were injured.
  float since = -1e3F;
  /// The triangle of the mesh in which they last looked round, or -1.
  int triangle = -1;
  /// For a boundary agent, the crowd's place in the list of crowds, and the agent's in its cover.
  int crowd = -1;
  std::uint16_t seat = 0;
  std::int16_t exit = -1;
  State state = State::walking;
  bool meets_opposition = false;
  CrowdContact crowd_contact = CrowdContact::slight;

  static Walker of(const Civilian& civilian, Vec2 position, Intent intent) {
    return {.civilian = civilian, .position = position, .intent = intent, .free_speed = civilian.speed};
  }
  bool is_present() const { return state <= State::injured; }
};

}  // namespace throng
