#pragma once

#include <array>
#include <numeric>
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
  using Seconds = std::array<double, phase_names.size()>;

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
  const Seconds& seconds() const { return seconds_; }

  // For tasks, which each have a clock of their own.
  /// Enters a phase, and forgets the time since the last.
  void restart(Phase phase) {
    current_ = phase;
    since_ = wall_seconds();
  }
  void move_to(Seconds& sum) {
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += std::exchange(seconds_[i], 0);
  }
  /// Divides the time since the last phase began as the tasks divided theirs, and enters the next.
  void share_out(const Seconds& worked, Phase next) {
    const double total = std::accumulate(worked.begin(), worked.end(), 1e-12);
    const double elapsed = wall_seconds() - since_;
    for (std::size_t i = 0; i < worked.size(); ++i) seconds_[i] += elapsed * worked[i] / total;
    restart(next);
  }

 private:
  Seconds seconds_{};
  Phase current_ = Phase::set_up;
  double since_ = wall_seconds();
};

}  // namespace throng
