#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace throng {

/// Seconds that some work takes on one thread, and on as many as it could use.
struct Workload {
  double total = 0;
  double critical_path = 0;
};

/// Of all that this thread has done so far, with the tasks and jobs that it has waited for.
Workload workload_so_far();

/// A pool of threads. Tasks must write to disjoint memory; results then do not depend on the thread count.
class Workers {
 public:
  /// 0 uses every core.
  explicit Workers(int threads = 1);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  int count() const { return count_; }
  /// Calls task(begin, end) for pieces of [0, size) of at most `grain` items.
  void split(std::size_t size, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& task) const;
  void each(std::size_t size, const std::function<void(std::size_t)>& task) const;

 private:
  friend class Background;
  struct Arena;
  int count_;
  std::unique_ptr<Arena> arena_;
};

/// Jobs that one of the workers does in order, while the caller goes on. A job's exception comes out of a later call.
class Background {
 public:
  /// `post` waits while the jobs that are not done hold more than this many bytes.
  explicit Background(const Workers& workers, std::size_t most_bytes = 0);
  /// Drops the jobs that have not begun.
  ~Background();
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;

  void post(std::function<void()> job, std::size_t bytes = 0);
  void wait();

 private:
  struct Queue;
  const Workers& workers_;
  std::size_t most_bytes_;
  std::shared_ptr<Queue> queue_;
};

}  // namespace throng
