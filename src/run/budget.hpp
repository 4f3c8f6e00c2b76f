#pragma once

#include <cstddef>

#include "run/options.hpp"
#include "scenario/scenario.hpp"

namespace throng {

/// How a run's memory is shared out. No result depends on it.
struct Budget {
  std::int64_t database_cache = 0;
  /// For the databases that hold dormant members and resting regions.
  std::int64_t chunk_cache = 0;
  /// Bytes that may wait for the scribe.
  std::int64_t pending_rows = 0;
  /// See HistoryFormat.
  int row_frames = 0;
  /// Free walkers beyond this many rest in the database. Crowds count too.
  std::size_t most_awake = 0;
  /// 0 if there is no promise.
  std::int64_t promised = 0;
};

/// The plan is an estimate. This lowers its limit on free walkers whenever the process really nears its promise.
class Gauge {
 public:
  explicit Gauge(const Budget& budget)
      : promised_(budget.promised), mark_(promised_ / 5 * 4), most_awake_(budget.most_awake) {}

  std::size_t most_awake() const { return most_awake_; }
  /// With so many in memory.
  void read(std::size_t awake);

 private:
  std::int64_t promised_;
  /// Resident bytes at which it next acts. Freed memory stays resident, so only growth counts.
  std::int64_t mark_;
  std::size_t most_awake_;
};

/// How many free walkers take as much memory as a crowd of so many people.
constexpr std::size_t weight_of_crowd(std::size_t people) { return 6 + people / 80; }

struct MemoryNeeds {
  const Scenario& scenario;
  Mode mode;
  std::int64_t people;
  /// The site, routes, measures and lattice.
  std::int64_t fixed_bytes;
  /// Whether these are lower bounds, from before the site was made.
  bool is_estimate = false;
};

/// Refuses a promise that cannot be kept, and says what can. 0 promises nothing.
Budget plan_budget(const MemoryNeeds& needs, std::int64_t promised, std::int64_t peak_of_set_up);

}  // namespace throng
