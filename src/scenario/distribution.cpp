#include "scenario/distribution.hpp"

#include <algorithm>

#include "base/random.hpp"

namespace throng {
namespace {

double at_score(const Distribution& d, double z) {
  if (d.form == Distribution::Form::normal) return std::clamp(d.mean + d.sd * z, d.min, d.max);
  const double log_variance = std::log1p(d.sd * d.sd / (d.mean * d.mean));
  return std::clamp(d.mean * std::exp(std::sqrt(log_variance) * z - log_variance / 2), d.min, d.max);
}

/// Newton's method on the logarithm of the normal tail, which is nearly a parabola.
double normal_score(double share) {
  const double tail = std::max(1e-12, std::min(share, 1 - share));
  double z = std::sqrt(-2 * std::log(2 * tail));
  for (int i = 0; i < 4; ++i) {
    const double beyond = std::erfc(z / std::numbers::sqrt2) / 2;
    z += std::log(beyond / tail) * beyond * std::sqrt(2 * std::numbers::pi) * std::exp(z * z / 2);
  }
  return share < 0.5 ? -z : z;
}

}  // namespace

double Distribution::sample(Random& random) const {
  return form == Form::uniform ? random.uniform(min, max) : at_score(*this, random.normal());
}

double Distribution::quantile(double share) const {
  return form == Form::uniform ? min + (max - min) * share : at_score(*this, normal_score(share));
}

}  // namespace throng
