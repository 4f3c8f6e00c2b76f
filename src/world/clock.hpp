#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace throng {

/// Simulated time, in whole cycles. A cycle is the longest time, up to a limit, that divides a frame.
class Clock {
 public:
  explicit Clock(double record_interval, double longest_cycle = 0.5)
      : cycles_per_frame_(static_cast<std::int64_t>(std::ceil(record_interval / longest_cycle - 1e-9))),
        cycle_length_(cycles_per_frame_ > 0 ? record_interval / static_cast<double>(cycles_per_frame_)
                                            : longest_cycle) {}

  double cycle_length() const { return cycle_length_; }
  std::int64_t cycle() const { return cycle_; }
  double now() const { return static_cast<double>(cycle_) * cycle_length_; }
  void tick() { ++cycle_; }
  std::int64_t cycles_in(double seconds) const {
    return std::max<std::int64_t>(1, std::llround(seconds / cycle_length_));
  }
  /// True once in about this many seconds, starting at time 0.
  bool every(double seconds) const { return cycle_ % cycles_in(seconds) == 0; }

  bool records() const { return cycles_per_frame_ > 0; }
  bool is_at_frame() const { return records() && cycle_ % cycles_per_frame_ == 0; }
  /// The frame of now, or else the next.
  int frame() const { return frame_from(cycle_); }
  int frame_from(std::int64_t cycle) const {
    return records() ? static_cast<int>((cycle + cycles_per_frame_ - 1) / cycles_per_frame_) : 0;
  }

 private:
  std::int64_t cycles_per_frame_;
  double cycle_length_;
  std::int64_t cycle_ = 0;
};

}  // namespace throng
