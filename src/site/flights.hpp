#pragma once

#include "scenario/scenario.hpp"
#include "site/gates.hpp"

namespace throng {

/// How a flight slows people, as shares of their speeds on level ground, in plan.
struct FlightPace {
  /// Of their own speed, when nobody is in the way.
  float alone;
  /// Of the speed to which a crowd holds everyone, and so of the flow. Steps slow the free more than those in a queue.
  float in_crowd;
};

/// On foot: an escalator counts as standing still.
FlightPace pace_on(const Level& flight, bool goes_up, const Mobility& mobility = {});

inline bool is_running_escalator(const Levels& levels, int level, const Gates& gates) {
  return level >= 0 && levels[level].kind == Level::Kind::escalator && !gates.is_stopped(level);
}
inline bool has_steps(const Levels& levels, int level) {
  return level >= 0 && (levels[level].kind == Level::Kind::stair || levels[level].kind == Level::Kind::escalator);
}
/// In plan, on the zone of an escalator that runs.
inline Vec2 belt_velocity(const Levels& levels, const Zone& zone) {
  return zone.upwards * static_cast<float>(levels[zone.flight].belt_speed * levels[zone.flight].flatness());
}

}  // namespace throng
