#include "behaviour/harm.hpp"

namespace throng {

bool can_be_harmed(const Scenario& scenario) { return !scenario.hazards.empty() || scenario.behaviour.crush_injures; }

void apply_harm(const World& world, std::span<Walker> walkers, Journal& journal) {
  const BehaviourSettings& settings = world.scenario.behaviour;
  const auto seconds = static_cast<float>(world.clock.cycle_length());
  const double now = world.clock.now() + seconds;
  for (Walker& walker : walkers) {
    if (walker.state != Walker::State::walking) continue;
    const Air air = world.atmosphere.at(walker.position, now - seconds / 2);
    walker.pace = pace_in(air);
    walker.civilian.dose += dose_rate(air) * seconds;
    const bool is_crushed = settings.crush_injures && walker.density > settings.crush_density;
    walker.crushed_for = std::max(0.0F, walker.crushed_for + (is_crushed ? seconds : -seconds));
    if (walker.civilian.dose < 1 && walker.crushed_for <= settings.crush_time) continue;
    walker.state = Walker::State::injured;
    journal.injure(walker.civilian, walker.position, now, walker.civilian.dose >= 1 ? "dose" : "crush");
  }
}

}  // namespace throng
