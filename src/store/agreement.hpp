#pragma once

#include <optional>
#include <string>

namespace throng {

/// How far a run strays from a reference run of the same scenario and seed, as shares of the reference's figures.
struct Agreement {
  /// Of the error in each person's time out. Nothing if an id is not the same person in both, or nobody left in both.
  std::optional<double> person_median;
  std::optional<double> person_p90;
  std::optional<double> peak_density;
};

/// Takes the paths of two run databases.
Agreement agreement_of(const std::string& reference, const std::string& run);

}  // namespace throng
