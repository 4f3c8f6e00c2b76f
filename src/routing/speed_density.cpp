#include "routing/speed_density.hpp"

namespace throng {

SpeedDensity SpeedDensity::of(Profile profile) {
  if (profile == Profile::design)
    return {.gamma = 1.913F, .jam = 5.4F, .crush = 8.0F, .most_flow = 1.07F, .most_group_speed = 1.4F};
  return {.gamma = 2.6F, .jam = 4.65F, .crush = 8.0F, .most_flow = 3.5F, .most_group_speed = 1.34F};
}

float SpeedDensity::speed_at(float density, float free_speed, float group_speed, float pushing) const {
  const float common = std::min(group_speed, most_group_speed);
  const float share = share_at(density, pushing);
  return std::min({free_speed, share * (common + (free_speed - common) * square(share)),
                   common * (most_flow / typical_speed) / (density + 1e-3F)});
}

}  // namespace throng
