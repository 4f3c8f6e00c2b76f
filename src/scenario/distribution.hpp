#pragma once

namespace throng {

class Random;

/// How a trait varies between people. Draws are clamped to [min, max].
struct Distribution {
  enum class Form { uniform, normal, lognormal };

  Form form = Form::uniform;
  double mean = 0;
  double sd = 0;
  double min = 0;
  double max = 0;

  static Distribution fixed(double value) { return uniform(value, value); }
  static Distribution uniform(double min, double max) { return {Form::uniform, (min + max) / 2, 0, min, max}; }
  /// Ends at three standard deviations.
  static Distribution normal(double mean, double sd) { return {Form::normal, mean, sd, mean - 3 * sd, mean + 3 * sd}; }
  /// The mean and deviation are those of the values, not of their logarithms.
  static Distribution lognormal(double mean, double sd) { return {Form::lognormal, mean, sd, 0, 1e30}; }

  double sample(Random& random) const;
  /// The value below which this share of draws falls.
  double quantile(double share) const;
};

}  // namespace throng
