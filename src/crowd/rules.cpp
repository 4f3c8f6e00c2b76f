#include "crowd/rules.hpp"

namespace throng {
namespace {

constexpr Standards strict{.fewest_people = 25,
                           .narrowest = 1.5F,
                           .least_agreement = 0.95F,
                           .deepest_nudge = 0.5F,
                           .most_stretch = 1.8F,
                           .rest = 6,
                           .joining_slip = 0.2F,
                           .merging_slip = 0.08F,
                           .merging_calm = 20};
constexpr Standards lenient{.fewest_people = 16,
                            .narrowest = 0.6F,
                            .least_agreement = 0.85F,
                            .deepest_nudge = 1.5F,
                            .most_stretch = 2.5F,
                            .rest = 3,
                            .joining_slip = 0.5F,
                            .merging_slip = 0.2F,
                            .merging_calm = 8};

float slow_share_in(const Scenario& scenario) {
  double share = 0;
  for (const Population& people : scenario.populations) {
    if (people.speed.min < people.speed.max) share = std::max(share, people.speed.quantile(0.125) / people.speed.mean);
  }
  return static_cast<float>(share);
}

}  // namespace

CrowdRules::CrowdRules(const Scenario& scenario)
    : tolerance(static_cast<float>(scenario.model.tolerance)),
      widest(std::clamp(14.0F * tolerance, 8.0F, 48.0F)),
      visibility(std::clamp(2.0F * tolerance, 2.0F, 6.0F)),
      is_rigid(scenario.model.rigid_interior),
      can_stride(scenario.model.force == "default" && is_one_stream(scenario)),
      for_queues(strict),
      for_streams(can_stride ? lenient : strict),
      least_density(can_stride ? 0.35F : 0.8F),
      slow_share(slow_share_in(scenario)),
      queue_density(scenario.model.profile == Profile::design ? 2.4F : 2.0F) {
  if (can_stride) return;
  // Boundary agents that step are dear, so only larger and denser crowds pay.
  for_queues.fewest_people = for_streams.fewest_people = 40;
  // These keep stadium-50k with micro. With the others' rules for outlets, it empties 6% too soon.
  jam_density = std::numeric_limits<float>::infinity();
  outlet_margin = 3;
  queue_density = std::min(queue_density, 2.2F);
}

}  // namespace throng
