#pragma once

#include <optional>
#include <vector>

namespace throng {

/// Each is missing if there are too few values for it.
struct Statistics {
  std::optional<double> mean;
  std::optional<double> sd;
  /// Student's 95% interval for the mean.
  std::optional<double> ci_low;
  std::optional<double> ci_high;
  /// Interpolated between the sorted values.
  std::optional<double> p95;
};

Statistics statistics_of(std::vector<double> values);

}  // namespace throng
