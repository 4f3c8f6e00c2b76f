#pragma once

#include "motion/walker_pool.hpp"
#include "run/options.hpp"

namespace throng {

/// How a run's memory is shared out. It follows from sizes alone, so that a resumed run pages as the first did.
struct Budget {
  std::int64_t database_cache = 0;
  std::int64_t pending_samples = 0;
  WalkerPool::Settings paging;
};

struct MemoryNeeds {
  Mode mode;
  std::int64_t people;
  /// The site, routes, measures and lattice.
  std::int64_t fixed_bytes;
  double ground_area;
  /// Whether these are lower bounds, from before the site was made.
  bool is_estimate = false;
};

/// Refuses a promise that cannot be kept, and says what can. 0 promises nothing.
Budget plan_budget(const MemoryNeeds& needs, std::int64_t promised, std::int64_t peak_of_set_up);

}  // namespace throng
