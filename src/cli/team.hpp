#pragma once

#include <functional>
#include <string>
#include <vector>

namespace throng::cli {

/// Those who share a sweep's jobs: the ranks under mpirun, or else threads.
class Team {
 public:
  using Work = std::function<std::string(int job)>;
  /// Called by the leader alone, for one result at a time.
  using Collect = std::function<void(int job, const std::string& result)>;

  Team();
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  bool leads() const { return rank_ == 0; }
  /// Stops handing out jobs after an interrupt.
  void lead(const std::vector<int>& jobs, int threads, const Work& work, const Collect& collect);
  /// Works until the leader is done.
  static void follow(const Work& work);

 private:
  void lead_ranks(const std::vector<int>& jobs, const Collect& collect);

  int rank_ = 0;
  int size_ = 1;
  int jobs_out_ = 0;
};

}  // namespace throng::cli
