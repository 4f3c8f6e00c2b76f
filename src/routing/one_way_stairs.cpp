// Nobody turns round on a stair that is in use for the sake of a shorter queue elsewhere: they would block it.
#include "routing/routes.hpp"

namespace throng {

void Routes::keep_to_stairs(std::uint16_t route, FieldProblem& problem) const {
  constexpr float in_use = 1.5F;  // people
  const auto upwards_by = [&](const TravelField& any, std::uint32_t vertex, int zone) {
    return dot(any.direction_at(vertex), scenario_.zones[zone].upwards);
  };
  std::vector<float> going_up(scenario_.zones.size());
  for (const Count& count : counts_) {
    const int zone = count.route == route ? links_.flight_at(count.vertex) : -1;
    if (zone >= 0) going_up[zone] += count.people * upwards_by(fields_[route], count.vertex, zone);
  }
  if (std::ranges::none_of(going_up, [](float people) { return std::abs(people) >= in_use; })) return;

  // When smoke or an event has changed the ways, people keep to what is still best on empty ground.
  if (is_stale_[route] != 0) {
    FieldProblem empty = problem;
    std::tie(empty.loads, empty.wanted) = std::pair(nullptr, std::span<const std::uint32_t>());
    if (destinations_[route].manner.takes_stairs) empty.slowness = slowness_;
    const TravelField fresh = TravelField::solve(empty);
    for (const Count& count : counts_) {
      const int zone = count.route == route ? links_.flight_at(count.vertex) : -1;
      if (zone >= 0 && going_up[zone] * upwards_by(fresh, count.vertex, zone) < 0) going_up[zone] = 0;
    }
  }
  for (std::size_t i = 0; i < going_up.size(); ++i) {
    if (std::abs(going_up[i]) < in_use) continue;
    const Zone& zone = scenario_.zones[i];
    problem.one_way.resize(going_up.size());
    if (problem.one_way[i] == Vec2{}) problem.one_way[i] = zone.upwards * std::copysign(1.0F, going_up[i]);
  }
}

}  // namespace throng
