#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace throng {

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
  struct Arena;
  int count_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace throng
