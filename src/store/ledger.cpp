#include "store/ledger.hpp"

namespace throng {

Ledger::Ledger(RunFile& file, CivilianTable& civilians, std::size_t exits, std::int64_t expected)
    : civilians_(civilians), events_(file.table("event")), expected_(expected), by_exit_(exits) {}

void Ledger::evacuate(const Civilian& civilian, Vec2 position, int exit, double time) {
  civilians_.update({.id = civilian.id,
                     .place = position,
                     .dose = civilian.dose,
                     .status = Status::evacuated,
                     .exit = static_cast<std::int16_t>(exit),
                     .end_time = static_cast<float>(time)});
  ++totals_.evacuated;
  ++by_exit_[exit];
  times_this_cycle_.push_back(time);
}

void Ledger::injure(const Civilian& civilian, Vec2 position, double time, const char* cause) {
  civilians_.update({.id = civilian.id,
                     .place = position,
                     .dose = civilian.dose,
                     .status = Status::injured,
                     .end_time = static_cast<float>(time)});
  ++totals_.injured;
  log(time, "injured", civilian.id, cause);
}

void Ledger::log(double time, const char* kind, std::uint32_t civilian, std::string_view detail) {
  events_.add(tidy(time), kind, civilian > 0 ? std::optional(civilian) : std::nullopt, detail);
}

void Ledger::end_cycle() {
  if (times_this_cycle_.empty()) return;
  std::sort(times_this_cycle_.begin(), times_this_cycle_.end());
  const std::int64_t before = totals_.evacuated - static_cast<std::int64_t>(times_this_cycle_.size());
  for (std::size_t i = 0; i < milestones.size(); ++i) {
    const auto needed = static_cast<std::int64_t>(std::ceil(milestones[i] * static_cast<double>(expected_) - 1e-6));
    if (needed > before && needed <= totals_.evacuated) totals_.times[i] = times_this_cycle_[needed - before - 1];
  }
  totals_.last_out = times_this_cycle_.back();
  times_this_cycle_.clear();
}

}  // namespace throng
