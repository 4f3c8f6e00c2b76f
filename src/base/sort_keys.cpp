#include "base/sort_keys.hpp"

#include <hwy/contrib/sort/vqsort.h>

namespace throng {

void sort_keys(std::span<std::uint64_t> keys) {
  static thread_local const hwy::Sorter sorter;
  if (!keys.empty()) sorter(keys.data(), keys.size(), hwy::SortAscending());
}

}  // namespace throng
