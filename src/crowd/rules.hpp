#pragma once

#include "base/tune.hpp"

#include "scenario/scenario.hpp"

namespace throng {

/// Every threshold of the crowds. docs/architecture.md tells how they are used.
namespace rules {

/// Seconds between revisions of the crowds that need one.
inline const float revision_interval = tuned("REV", 4);
/// A smaller crowd would be mostly cover.
inline const int fewest_people = tuned("FEWEST", 20);
/// The fewest boundary agents that fix a frame and still show a misfit.
constexpr int cover_size = 5;
/// Of the density at which people fall asleep: under it they wake.
constexpr float waking_share = 0.85F;
/// A queue drains where the density this many metres ahead falls by these shares. No frame follows that.
inline const float drain_distance = tuned("DRAIN_D", 3.5F);
inline const float sleeping_drop = tuned("SDROP", 0.15F);
inline const float waking_drop = tuned("WDROP", 0.28F);
/// Metres that the dormant keep from outlets, where flow is settled person by person.
inline const float outlet_margin = tuned("OUTLET", 2.5F);
/// Metres that they keep from walls: a little less than the awake, or a hull could not slide along one.
constexpr float wall_margin = 0.12F;
/// Metres that a revision may move someone: less than a step.
constexpr float longest_hop = 0.5F;

}  // namespace rules

/// The thresholds that follow from the scenario's tolerance.
struct Tolerance {
  explicit Tolerance(const ModelSettings& model)
      : crowd_size(std::clamp(TUNE("SIZE", 2.5F) * static_cast<float>(model.tolerance), 4.0F, largest_crowd)),
        most_wear(TUNE("WEAR", 0.2F) * static_cast<float>(model.tolerance)),
        is_rigid(model.rigid_interior) {}

  /// Persons/m2 at which people fall asleep, this far from the nearest outlet. Sparser people overtake one another freely.
  /// Near an outlet only a queue sleeps: a stream would soon have to wake again.
  static float sleeping_density_at(float distance) { return distance < TUNE("NEARD", 10) ? TUNE("SLEEPN", 2.5F) : TUNE("SLEEP", 0.95F); }
  /// Metres across, this far from the nearest outlet. The further off, the less the flow changes from place to place.
  float crowd_size_at(float distance) const {
    const float doubling = TUNE("DOUBLING", 30);  // m
    return std::min(crowd_size * (1 + distance / doubling),
                    std::max(crowd_size, std::min(TUNE("OPEN", 2.4F) * crowd_size, largest_crowd)));
  }

  static constexpr float largest_crowd = 16;  // m

  /// Metres across, near an outlet or where the flow is uneven.
  float crowd_size;
  /// Metres by which a frame may be out before its crowd is revised.
  float most_wear;
  bool is_rigid;
};

}  // namespace throng
