#pragma once

#include <Random123/philox.h>

#include <cmath>
#include <cstdint>
#include <numbers>

namespace throng {

/// Keeps the draws for different purposes independent.
enum class Stream : std::uint32_t {
  traits,
  slots,
  arrivals,
  fidget,
  explore,
  lattice,
  colony,
  graph,
  search,
  reconsider
};

/// Counter-based random numbers: a pure function of seed, stream, subject and occasion. So neither threads nor a
/// resume can change a draw.
class Random {
 public:
  Random(std::uint64_t seed, Stream stream, std::uint32_t subject, std::uint32_t occasion = 0)
      : key_{{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32U)}},
        counter_{{0, static_cast<std::uint32_t>(stream), subject, occasion}} {}

  std::uint32_t bits() {
    if (used_ == block_.size()) {
      block_ = r123::Philox4x32_R<7>()(counter_, key_);
      ++counter_[0];
      used_ = 0;
    }
    return block_[used_++];
  }
  /// Strictly between 0 and 1.
  double uniform() { return (bits() + 0.5) * 0x1p-32; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  std::uint32_t below(std::uint64_t count) { return static_cast<std::uint32_t>((bits() * count) >> 32U); }
  double angle() { return 2 * std::numbers::pi * uniform(); }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(angle());
  }
  template <class Items>
  void shuffle(Items& items) {
    for (std::size_t left = items.size(); left > 1; --left) std::swap(items[left - 1], items[below(left)]);
  }

 private:
  r123::Philox4x32::key_type key_;
  r123::Philox4x32::ctr_type counter_;
  r123::Philox4x32::ctr_type block_{};
  std::size_t used_ = 4;
};

}  // namespace throng
