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
