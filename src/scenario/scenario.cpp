#include "scenario/scenario.hpp"

namespace throng {

bool is_one_stream(const Scenario& scenario) {
  const Itinerary& first = scenario.populations[0].itinerary;
  return first.landmarks.empty() && !first.ranks_exits && scenario.rescuers.empty() && scenario.hazards.empty() &&
         !scenario.behaviour.crush_injures &&
         std::none_of(scenario.populations.begin(), scenario.populations.end(),
                      [&](const Population& people) { return people.known_exits || people.itinerary != first; });
}

}  // namespace throng
