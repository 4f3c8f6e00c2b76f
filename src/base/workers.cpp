#include "base/workers.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <future>
#include <optional>
#include <vector>

namespace throng {

struct Workers::Arena {
  explicit Arena(int threads) : arena(threads) {
    if (threads > tbb::info::default_concurrency())
      beyond_cores.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  std::optional<tbb::global_control> beyond_cores;
  tbb::task_arena arena;
};

Workers::Workers(int threads)
    : count_(threads > 0 ? threads : tbb::info::default_concurrency()),
      arena_(count_ > 1 ? std::make_unique<Arena>(count_) : nullptr) {}

Workers::~Workers() = default;

void Workers::split(std::size_t size, std::size_t grain,
                    const std::function<void(std::size_t, std::size_t)>& task) const {
  each((size + grain - 1) / grain,
       [&](std::size_t piece) { task(piece * grain, std::min(size, (piece + 1) * grain)); });
}

void Workers::each(std::size_t size, const std::function<void(std::size_t)>& task) const {
  if (!arena_ || size < 2) {
    for (std::size_t i = 0; i < size; ++i) task(i);
    return;
  }
#ifdef __SANITIZE_THREAD__
  // ThreadSanitizer cannot see the synchronisation inside Debian's oneTBB, so it gets plain threads.
  std::vector<std::future<void>> threads;
  for (int first = 0; first < count_; ++first) {
    threads.push_back(std::async(std::launch::async, [&, first] {
      for (std::size_t i = first; i < size; i += count_) task(i);
    }));
  }
  for (auto& thread : threads) thread.get();
#else
  arena_->arena.execute([&] { tbb::parallel_for(std::size_t{0}, size, task); });
#endif
}

}  // namespace throng
