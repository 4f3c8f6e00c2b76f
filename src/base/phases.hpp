#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "base/resources.hpp"

namespace throng {

enum class Phase {
  set_up,
  routes,
  density,
  motion,
  behaviour,
  crowds,
  paging,
  measures,
  recording,
  checkpoints,
  indexes,
  other
};

constexpr std::array<std::string_view, 12> phase_names{"set-up",    "routes",      "density", "motion",
                                                       "behaviour", "crowds",      "paging",  "measures",
                                                       "recording", "checkpoints", "indexes", "other"};

/// Wall time by phase. A phase inside another is not counted twice.
class PhaseClock {
 public:
  template <class Work>
  void time(Phase phase, Work&& work) {
    const Phase outer = enter(phase);
    std::forward<Work>(work)();
    enter(outer);
  }
  /// Returns the phase that ends.
  Phase enter(Phase phase) {
    const double now = wall_seconds();
    seconds_[static_cast<std::size_t>(current_)] += now - std::exchange(since_, now);
    return std::exchange(current_, phase);
  }
  const std::array<double, phase_names.size()>& seconds() const { return seconds_; }

 private:
  std::array<double, phase_names.size()> seconds_{};
  Phase current_ = Phase::set_up;
  double since_ = wall_seconds();
};

}  // namespace throng
