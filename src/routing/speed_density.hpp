#pragma once

#include <algorithm>

#include "scenario/scenario.hpp"

namespace throng {

/// How fast people walk in an even crowd on wide ground. The default law computes the same for many walkers at once.
/// It rests on Weidmann's relation: the share of speed left at a density is 1 - exp(-gamma (1 / density - 1 / jam)).
struct SpeedDensity {
  float gamma;      // persons/m2
  float jam;        // persons/m2 at which orderly people stop
  float crush;      // persons/m2 at which those who push hardest stop
  float most_flow;  // persons/s per m, at the typical speed
  /// A population that wants to go faster than this gains nothing by it in a crowd.
  float most_group_speed;  // m/s

  static SpeedDensity of(Profile profile);

  /// The density at which people stop. `pushing` runs from 0 to 1.
  float jam_for(float pushing) const { return 1 / (1 / jam + pushing * (1 / crush - 1 / jam)); }

  float share_at(float density, float pushing = 0) const {
    return std::max(0.0F, 1 - std::exp(-gamma * (1 / (density + 1e-3F) - 1 / jam_for(pushing))));
  }

  /// m/s. `group_speed` is the mean free speed of the walker's population, which counts for more as it gets denser.
  float speed_at(float density, float free_speed, float group_speed, float pushing) const;
};

}  // namespace throng
