#include "run/ways_out.hpp"

#include <map>

#include "base/few_warnings.hpp"
#include "run/preparation.hpp"

namespace throng {
namespace {

struct ShutIn {
  std::int64_t people = 0;
  Vec2 first;
};

std::string reason(const Scenario& scenario, const Mobility& mobility) {
  const bool has_lifts = !scenario.levels.lifts.empty();
  if (!mobility.takes_stairs)
    return mobility.takes_lifts ? "they take no stairs, and no lift or ramp leads out"
           : has_lifts          ? "they take neither stairs nor lifts"
                                : "they take no stairs, and there is no lift";
  if (has_lifts && !mobility.takes_lifts) return "a lift is used only with lifts = true, and an escalator only one way";
  return "an escalator is used only in its direction, and a lift only towards its 'to'";
}

}  // namespace

void check_ways_out(const Preparation& ready, Warnings& warnings) {
  const Scenario& scenario = ready.world.scenario;
  const Levels& levels = scenario.levels;
  const Mesh& mesh = ready.world.site.mesh();
  const bool has_machines =
      !levels.lifts.empty() || std::ranges::count(levels.all, Level::Kind::escalator, &Level::kind) > 0;
  std::map<std::tuple<int, bool, bool>, std::vector<bool>> reaches;
  std::vector<const std::vector<bool>*> by_population;
  for (const Population& people : scenario.populations) {
    const Itinerary& way = people.itinerary;
    by_population.push_back(nullptr);
    if (!levels.are_several() || (!has_machines && way.mobility.takes_stairs)) continue;
    const auto [found, is_new] = reaches.try_emplace({way.exit, way.mobility.takes_stairs, way.mobility.takes_lifts});
    if (is_new) found->second = ready.world.routes.reach_exit(way.exit, way.mobility);
    by_population.back() = &found->second;
  }
  if (reaches.empty()) return;

  std::map<int, ShutIn> shut_in;
  const auto check = [&](int population, Vec2 p, std::int64_t people) {
    const std::vector<bool>* reach = by_population[population];
    const Spot spot = reach != nullptr ? mesh.locate_near(p) : Spot{};
    if (!spot ||
        std::ranges::any_of(mesh.triangles[spot.triangle].corners, [&](std::uint32_t v) { return (*reach)[v]; }))
      return;
    shut_in.try_emplace(population, ShutIn{0, p}).first->second.people += people;
  };
  ready.placement.stream([&](const std::vector<Newcomer>& people) {
    for (const Newcomer& person : people) check(person.population, person.position, 1);
  });
  ready.arrivals.for_each_inlet(check);

  FewWarnings of_map("populations have people with no way out");
  for (const auto& [population, found] : shut_in) {
    const Population& people = scenario.populations[population];
    const std::string what = fmt::format("{} of '{}' have no way out, as at {}: {}", found.people, people.name,
                                         ready.locator.name(ready.world.site.to_world(found.first)),
                                         reason(scenario, people.itinerary.mobility));
    if (!scenario.is_from_osm) refuse(people.place, "{}", what);
    of_map.add(people.place, "{}", what);
  }
  of_map.append_to(warnings);
}

}  // namespace throng
