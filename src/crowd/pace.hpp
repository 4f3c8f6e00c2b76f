#pragma once

#include "crowd/crowd.hpp"
#include "crowd/rules.hpp"
#include "routing/speed_density.hpp"

namespace throng {

/// How much faster than their crowd someone would walk at its density, as a share of its speed. It is linear in their
/// traits, so the members' gains and lags cancel.
class OwnPace {
 public:
  OwnPace(const Crowd& crowd, Profile profile)
      : mean_(crowd.pace), way_(length(crowd.flow.origin) * rules::revision_interval) {
    constexpr float step = 0.1F;
    constexpr float crawl = 0.05F;  // m/s; in a standing queue nobody gains
    const SpeedDensity curve = SpeedDensity::of(profile);
    const auto speed = [&](float faster, float faster_group, float harder) {
      return curve.speed_at(crowd.density, mean_.speed + faster, mean_.group_speed + faster_group,
                            mean_.pushing + harder);
    };
    const float usual = speed(0, 0, 0);
    const float scale = 1 / (step * (usual + crawl));
    slope_ = {(speed(step, 0, 0) - usual) * scale, (usual - speed(0, -step, 0)) * scale,
              (speed(0, 0, step) - usual) * scale};
  }

  float gain_of(const Civilian& who) const {
    return slope_.speed * (who.speed - mean_.speed) + slope_.group_speed * (who.group_speed - mean_.group_speed) +
           slope_.pushing * (who.pushing - mean_.pushing);
  }

  /// Whether they would lag by more than a revision can move them. The crowd would bring them out too soon.
  bool is_too_slow(const Civilian& who) const { return -gain_of(who) * way_ > rules::longest_hop; }

 private:
  Pace mean_;
  /// Metres that the crowd goes between turns.
  float way_;
  Pace slope_;
};

}  // namespace throng
