#include "store/ledger.hpp"

namespace throng {

void Ledger::take(Journal& journal) {
  for (const Standing& standing : journal.standings) {
    if (standing.status == Status::injured) ++totals_.injured;
    if (standing.status != Status::evacuated) continue;
    ++totals_.evacuated;
    ++by_exit_[standing.exit];
    times_this_cycle_.push_back(standing.end_time);
  }
  scribe_.write(journal);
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
