#include "sweep/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <numeric>

namespace throng {

Statistics statistics_of(std::vector<double> values) {
  if (values.empty()) return {};
  std::sort(values.begin(), values.end());
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  const double rank = 0.95 * (count - 1);
  const double p95 = std::lerp(values[static_cast<std::size_t>(rank)],
                               values[static_cast<std::size_t>(std::ceil(rank))], rank - std::floor(rank));
  if (values.size() == 1) return {.mean = mean, .p95 = p95};
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double sd = std::sqrt(squares / (count - 1));
  const double half_width = boost::math::quantile(boost::math::students_t(count - 1), 0.975) * sd / std::sqrt(count);
  return {mean, sd, mean - half_width, mean + half_width, p95};
}

}  // namespace throng
