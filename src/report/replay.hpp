#pragma once

#include <nlohmann/json.hpp>

#include "report/stored_run.hpp"

namespace throng {

/// A run's trajectories and hulls, thinned and packed for the page. `share` is this run's part of the page's size.
/// Positions are 16-bit fractions of `box`. Null if nothing was recorded.
nlohmann::ordered_json pack_replay(const StoredRun& run, const Box& box, const std::vector<std::int64_t>& kept,
                                   double share);

}  // namespace throng
