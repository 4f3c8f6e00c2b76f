#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "base/prefetch.hpp"
#include "base/resources.hpp"

namespace throng {

/// A fixed list of items for each of a range of keys, in two flat arrays.
template <class Item>
class Buckets {
 public:
  Buckets() = default;

  /// `list(add)` must call add(key, item) for every item. It runs twice: once to count and once to fill.
  template <class List>
  Buckets(std::size_t keys, List&& list) : first_(keys + 2) {
    list([&](std::size_t key, const Item&) { ++first_[key + 2]; });
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    items_.resize(first_.back());
    list([&](std::size_t key, const Item& item) { items_[first_[key + 1]++] = item; });
  }

  std::span<const Item> operator[](std::size_t key) const {
    return {items_.data() + first_[key], items_.data() + first_[key + 1]};
  }
  void prefetch_key(std::size_t key) const { prefetch_at(&first_[key]); }
  std::int64_t bytes() const { return bytes_of(first_, items_); }

 private:
  std::vector<std::uint32_t> first_;
  std::vector<Item> items_;
};

}  // namespace throng
