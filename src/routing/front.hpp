#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <queue>
#include <utility>
#include <vector>

namespace throng {

/// The vertices that a marching front has reached, which it gives back in order of time, and then of number. Only those
/// that are due soon wait in a heap. The rest wait unsorted, in a ring of short spans of time.
class Front {
 public:
  struct Arrival {
    std::uint32_t vertex;
    /// Seconds, and not negative.
    float time;
  };

  bool is_empty() const { return heap_.empty() && in_ring_ == 0; }

  void push(Arrival arrival) {
    const std::int64_t span = span_of(arrival.time);
    if (span <= now_ || span >= now_ + spans) return heap_.push(key_of(arrival));
    std::uint32_t link = free_;
    if (link == none) {
      link = static_cast<std::uint32_t>(links_.size());
      links_.emplace_back();
    }
    free_ = links_[link].next;
    links_[link] = {arrival, std::exchange(first_[span % spans], link)};
    ++in_ring_;
  }

  /// Drops the arrivals in the next span that `is_wanted` refuses. So it may leave the front empty.
  template <class IsWanted>
  void gather(IsWanted&& is_wanted) {
    while (in_ring_ > 0 && (heap_.empty() || span_of(arrival_of(heap_.top()).time) > now_)) {
      for (std::uint32_t link = std::exchange(first_[++now_ % spans], none); link != none; --in_ring_) {
        if (is_wanted(links_[link].arrival)) heap_.push(key_of(links_[link].arrival));
        link = std::exchange(links_[link].next, std::exchange(free_, link));
      }
    }
  }
  /// Both after `gather`.
  Arrival next() const { return arrival_of(heap_.top()); }
  Arrival pop() {
    const Arrival arrival = next();
    heap_.pop();
    now_ = std::max(now_, span_of(arrival.time));
    return arrival;
  }

 private:
  static constexpr std::int64_t spans = 2048;
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  struct Link {
    Arrival arrival{};
    std::uint32_t next = none;
  };

  static std::int64_t span_of(float time) {
    constexpr float spans_per_second = 32;
    constexpr float latest = 1e12F;  // s
    return static_cast<std::int64_t>(std::min(time, latest) * spans_per_second);
  }
  /// Positive floats sort as integers.
  static std::uint64_t key_of(Arrival arrival) {
    return std::uint64_t{std::bit_cast<std::uint32_t>(arrival.time)} << 32U | arrival.vertex;
  }
  static Arrival arrival_of(std::uint64_t key) {
    return {static_cast<std::uint32_t>(key), std::bit_cast<float>(static_cast<std::uint32_t>(key >> 32U))};
  }

  std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> heap_;
  std::int64_t now_ = 0;
  /// Each span's arrivals are a list, and so are the links not in use.
  std::vector<std::uint32_t> first_ = std::vector<std::uint32_t>(spans, none);
  std::vector<Link> links_;
  std::uint32_t free_ = none;
  std::size_t in_ring_ = 0;
};

}  // namespace throng
