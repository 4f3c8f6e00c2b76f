#include "motion/columns.hpp"

#include <array>
#include <memory>

namespace throng {

void Columns::resize(std::size_t slots) {
  const std::array arrays{&position.x,
                          &position.y,
                          &velocity.x,
                          &velocity.y,
                          &next_position.x,
                          &next_position.y,
                          &next_velocity.x,
                          &next_velocity.y,
                          &facing.x,
                          &facing.y,
                          &radius,
                          &party,
                          &mass,
                          &pushing,

                          &start,
                          &free_speed,
                          &group_speed,
                          &heading.x,
                          &heading.y,
                          &open_share,
                          &wall_gradient.x,
                          &wall_gradient.y,
                          &wall_normal.x,
                          &wall_normal.y,
                          &wall_gap,
                          &dormant_density,
                          &dormant_gradient.x,
                          &dormant_gradient.y,
                          &slack,
                          &density,
                          &impatience,
                          &opposition};
  constexpr std::size_t line = 16;  // floats to a cache line
  // An odd number of lines keeps the arrays from competing for one cache set.
  const std::size_t stride = (slots / line + 1) * line | line;
  const std::size_t needed = stride * arrays.size() + line;
  constexpr std::size_t always_kept = 1U << 18U;  // floats; regions vary widely
  if (needed > storage_.size() || storage_.size() > std::max(always_kept, 4 * needed)) {
    storage_ = std::vector<float>();
    storage_.resize(needed + needed / 8);
  }
  void* aligned = storage_.data();
  std::size_t room = storage_.size() * sizeof(float);
  auto* next = static_cast<float*>(std::align(line * sizeof(float), sizeof(float), aligned, room));
  for (float** array : arrays) *array = std::exchange(next, next + stride);
}

}  // namespace throng
