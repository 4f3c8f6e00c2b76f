#include "people/civilian.hpp"

#include "base/random.hpp"

namespace throng {

Civilian draw_civilian(const Population& population, std::uint64_t seed, std::uint32_t id) {
  Random random(seed, Stream::traits, id);
  const auto draw = [&](const Distribution& trait) { return static_cast<float>(trait.sample(random)); };
  return {.id = id,
          .speed = draw(population.speed),
          .group_speed = static_cast<float>(population.speed.mean),
          .radius = draw(population.radius),
          .mass = draw(population.mass),
          .start = draw(population.delay),
          .pushing = draw(population.pushing)};
}

}  // namespace throng
