#pragma once

#include "base/random.hpp"
#include "support/trial.hpp"

namespace throng::test {

/// A hall with random pillars and thin walls, a dense stream, and 110 who wait, come later or go against it. With seeds
/// from 100, everyone goes with the stream after 10 s.
inline Inputs random_layout(std::uint32_t seed, int people) {
  const bool goes_with_stream = seed >= 100;
  Random random(seed, Stream::slots, 0);
  std::string obstacles;
  for (int i = 0; i < 5; ++i) {
    const Point corner{random.uniform(0, 10) + 10 * i + 8, random.uniform(3, 22)};
    const Point side = turned(Point{random.uniform(1, 4), 0}, random.angle());
    const Point across = left_of(unit(side)) * (i % 2 == 0 ? 0.03 : 1.5);
    obstacles += fmt::format("'POLYGON (({} {}, {} {}, {} {}, {} {}))',", corner.x, corner.y, (corner + side).x,
                             (corner + side).y, (corner + side + across).x, (corner + side + across).y,
                             (corner + across).x, (corner + across).y);
  }
  const char* const way = goes_with_stream ? ", exit = 'east'" : "";
  return inputs_of(fmt::format(R"toml(
      simulation = {{ seed = {}, max_time = 900 }}
      geometry = {{ walkable = {}, obstacles = [{}] }}
      exit = [{{ name = 'east', area = {} }}, {{ name = 'west', area = {} }}]
      population = [{{ area = {}, count = {}, exit = 'east' }}, {{ area = {}, count = 30, exit = '{}' }},
                    {{ area = {}, count = 60, delay = {{ min = 6, max = {} }}{} }}]
      source = [{{ area = {}, rate = 1, count = 20{} }}]
      measure_line = [{{ line = 'LINESTRING (25 0, 25 25)' }}]
      measure_area = [{{ area = {} }}])toml",
                               seed, box(0, 0, 80, 25), obstacles, box(79, 2, 80, 23), box(0, 0, 1, 5),
                               box(2, 0, 40, 25), people, box(70, 0, 78, 6), goes_with_stream ? "east" : "west",
                               box(60, 18, 70, 25), goes_with_stream ? 10 : 50, way, box(75, 0, 78, 2), way,
                               box(20, 5, 50, 15)));
}

}  // namespace throng::test
