#pragma once

#include <algorithm>

#include "scenario/scenario.hpp"

namespace throng {

/// Weidmann's relation: the share of free speed left at a density is 1 - exp(-gamma (1 / density - 1 / jam)).
struct SpeedDensity {
  float gamma;  // persons/m2
  float jam;    // persons/m2

  static SpeedDensity of(Profile profile) {
    return profile == Profile::design ? SpeedDensity{1.913F, 5.4F} : SpeedDensity{2.65F, 5.3F};
  }

  float speed_at(float density, float free_speed, float group_speed, float) const {
    const float share = share_at(density);
    return std::min(share * (group_speed + (free_speed - group_speed) * share * share),
                    group_speed * 1.12F / 1.34F / density);
  }
  float share_at(float density) const {
    return std::max(0.0F, 1 - std::exp(-gamma * (1 / (density + 1e-3F) - 1 / jam)));
  }
};

}  // namespace throng
