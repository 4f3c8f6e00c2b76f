#include "people/head_count.hpp"

#include "base/limits.hpp"
#include "geometry/overlay.hpp"
#include "site/nearby.hpp"

namespace throng {

double ground_of_levels(const Levels& levels, const Population& population) {
  double sum = 0;
  for (const int level : population.levels) sum += area(levels[level].ground);
  return sum;
}

std::vector<std::int64_t> head_counts(const Scenario& scenario, const Workers& workers) {
  const std::vector<Population>& populations = scenario.populations;
  std::vector<double> grounds(populations.size(), area(scenario.ground));
  std::vector<Box> boxes(populations.size());
  for (std::size_t i = 0; i < populations.size(); ++i) {
    const Population& people = populations[i];
    if (!people.area && scenario.levels.are_several()) grounds[i] = ground_of_levels(scenario.levels, people);
    if (people.origin == Population::Origin::ground && people.area && (people.density > 0 || !people.is_from_map))
      boxes[i] = bounds(*people.area);
  }
  for_parts_in(scenario.ground, boxes, workers,
               [&](std::size_t i, const Shape& near) { grounds[i] = area(intersect(*populations[i].area, near)); });

  constexpr double hexagon = 0.8660254;  // of the square on a body's diameter
  std::vector<std::int64_t> counts;
  std::int64_t total = 0;
  for (std::size_t i = 0; i < populations.size(); ++i) {
    const Population& people = populations[i];
    const std::int64_t count = people.density > 0 ? std::llround(people.density * grounds[i]) : people.count;
    counts.push_back(count);
    total += count;
    if (total > limits::people)
      refuse(people.place, "'{}' makes {} people, more than the limit of {}", people.name, total, limits::people);
    if (people.origin != Population::Origin::ground) continue;
    if (grounds[i] == 0) refuse(people.place, "the area of '{}' is off the walkable ground", people.name);
    if (static_cast<double>(count) > 1.1 * grounds[i] / (hexagon * square(2 * people.radius.max)) + 1) {
      refuse(people.place, "{} people do not fit on the {:.0f} m2 of '{}': that is {:.1f} per m2", count, grounds[i],
             people.name, static_cast<double>(count) / grounds[i]);
    }
  }
  return counts;
}

}  // namespace throng
