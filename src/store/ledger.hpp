#pragma once

#include <array>

#include "store/scribe.hpp"

namespace throng {

/// Who has left and who is hurt.
class Ledger {
 public:
  /// The shares of everyone for T50, T90 and T95.
  static constexpr std::array milestones{0.5, 0.9, 0.95};

  Ledger(Scribe& scribe, std::size_t exits, std::int64_t expected)
      : scribe_(scribe), expected_(expected), by_exit_(exits) {}

  void count_placed(std::size_t people) { totals_.placed += static_cast<std::int64_t>(people); }
  /// Counts the journal's outcomes, and hands it to the scribe.
  void take(Journal& journal);
  void end_cycle();

  std::int64_t placed() const { return totals_.placed; }
  std::int64_t evacuated() const { return totals_.evacuated; }
  std::int64_t injured() const { return totals_.injured; }
  std::int64_t inside() const { return placed() - evacuated() - injured(); }
  const std::vector<std::int64_t>& by_exit() const { return by_exit_; }
  std::optional<double> milestone(std::size_t index) const { return reached(totals_.times[index]); }
  std::optional<double> last_out() const { return reached(totals_.last_out); }

  void serialise(Archive& archive) { archive(totals_, by_exit_); }

 private:
  static std::optional<double> reached(double time) { return time < 0 ? std::nullopt : std::optional(tidy(time)); }

  struct Totals {
    std::int64_t placed = 0;
    std::int64_t evacuated = 0;
    std::int64_t injured = 0;
    std::array<double, milestones.size()> times{-1, -1, -1};
    double last_out = -1;
  };

  Scribe& scribe_;
  std::int64_t expected_;
  Totals totals_;
  std::vector<std::int64_t> by_exit_;
  std::vector<double> times_this_cycle_;
};

}  // namespace throng
