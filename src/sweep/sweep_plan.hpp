#pragma once

#include <functional>

#include "run/options.hpp"
#include "scenario/document.hpp"

namespace throng {

/// Every run of a sweep. A job is one seed of one setting, and a setting one point of the grid of varied values.
class SweepPlan {
 public:
  SweepPlan(Inputs inputs, RunOptions options, const std::vector<std::string>& vary, int seeds);

  int settings() const { return settings_; }
  int jobs() const { return settings_ * seeds_; }
  /// From 1.
  int setting_of(int job) const { return job % settings_ + 1; }
  std::int64_t seed_of(int job) const { return first_seed_ + job / settings_; }
  std::vector<std::pair<std::string, std::string>> values(int setting) const;
  std::string label(int setting) const;
  const std::string& scenario() const { return scenario_; }
  /// Two plans with the same identity give the same result for a setting and seed.
  std::string identity() const;

  /// Refuses the sweep if no setting can run at all.
  Warnings check() const;
  /// The run's summary, or {"error": ...}, as JSON. Empty if it was stopped.
  std::string run(int job, const std::function<bool()>& must_stop) const;
  /// Those of the run that gave this result.
  static Warnings warnings_in(const std::string& result);

 private:
  Inputs inputs_for(int job) const;

  Inputs inputs_;
  RunOptions options_;
  std::string scenario_;
  std::vector<std::pair<std::string, std::vector<std::string>>> axes_;
  Warnings warnings_;
  int settings_ = 1;
  int seeds_;
  std::int64_t first_seed_;
};

}  // namespace throng
