#pragma once

#include <array>

#include "store/civilian_table.hpp"

namespace throng {

/// Who has left and who is hurt, and the events of people's stories.
class Ledger {
 public:
  /// The shares of everyone for T50, T90 and T95.
  static constexpr std::array milestones{0.5, 0.9, 0.95};

  Ledger(RunFile& file, CivilianTable& civilians, std::size_t exits, std::int64_t expected);

  void count_placed(std::size_t people) { totals_.placed += static_cast<std::int64_t>(people); }
  void evacuate(const Civilian& civilian, Vec2 position, int exit, double time);
  void injure(const Civilian& civilian, Vec2 position, double time, const char* cause);
  /// Civilian 0 is nobody in particular.
  void log(double time, const char* kind, std::uint32_t civilian, std::string_view detail);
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

  CivilianTable& civilians_;
  Inserter& events_;
  std::int64_t expected_;
  Totals totals_;
  std::vector<std::int64_t> by_exit_;
  std::vector<double> times_this_cycle_;
};

}  // namespace throng
