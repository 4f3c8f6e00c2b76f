#include "behaviour/exit_choice.hpp"

#include "base/limits.hpp"
#include "base/random.hpp"

namespace throng {

ExitChoice::ExitChoice(const World& world)
    : world_(world), signs_(std::min(world.scenario.exits.size(), limits::known_exits)) {
  constexpr float sign_spacing = 3;  // m
  const Mesh& mesh = world.site.mesh();
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto exit = static_cast<std::size_t>(mesh.triangles[t].marks.exit);
    if (exit >= signs_.size()) continue;
    const auto is_near = [&](Vec2 sign) { return length(sign - mesh.centre(t)) < sign_spacing; };
    if (std::none_of(signs_[exit].begin(), signs_[exit].end(), is_near)) signs_[exit].push_back(mesh.centre(t));
  }
}

std::uint32_t ExitChoice::visible(Vec2 position, std::uint32_t among) const {
  const auto sight = static_cast<float>(world_.scenario.behaviour.sight);
  const auto is_seen = [&](Vec2 sign) {
    return length_squared(sign - position) < square(sight) && world_.site.edges().in_sight(position, sign);
  };
  std::uint32_t seen = 0;
  for (std::size_t exit = 0; exit < signs_.size(); ++exit) {
    if ((among >> exit & 1U) != 0 && std::any_of(signs_[exit].begin(), signs_[exit].end(), is_seen)) seen |= 1U << exit;
  }
  return seen;
}

std::uint16_t ExitChoice::choose(const Walker& walker, bool weighs_times) const {
  const float loyalty = weighs_times ? 0.85F : 0;  // the present exit's time counts for this much
  constexpr float disturbing_smoke = 0.3F;         // 1/m: ten metres of visibility
  const Routes& routes = world_.routes;
  const Spot spot = world_.site.mesh().locate_near(walker.position);
  if (!spot) return walker.intent.route;
  const bool ranks = routes.plan(walker.intent).itinerary.ranks_exits;
  const std::uint32_t seen = ranks ? visible(walker.position, all_exits) : 0;
  std::uint16_t best = Intent::lost;
  std::pair least(std::numeric_limits<int>::max(), 0.0F);
  for (int exit = 0; exit < static_cast<int>(signs_.size()); ++exit) {
    const std::uint16_t route = routes.route_to(exit, walker.intent);
    const bool is_familiar = (walker.intent.known >> exit & 1U) != 0;
    // Someone who made for a strange exit on seeing it does not forget it when a queue hides it.
    const bool is_visible = (seen >> exit & 1U) != 0 || (!is_familiar && route == walker.intent.route);
    if ((!is_familiar && !is_visible) || !world_.gates.is_open_exit(exit)) continue;
    const auto time = routes.time(route, spot);
    if (!time) continue;
    int rank = 0;
    if (ranks) {
      const Air air = world_.atmosphere.at(signs_[exit][0], world_.clock.now());
      rank =
          (air.smoke > disturbing_smoke || dose_rate(air) > 0 ? 4 : 0) + (is_familiar ? 0 : 2) + (is_visible ? 0 : 1);
    }
    const std::pair score(rank, *time * (route == walker.intent.route ? loyalty : 1));
    if (score < least) best = route;
    least = std::min(least, score);
  }
  return best;
}

}  // namespace throng
