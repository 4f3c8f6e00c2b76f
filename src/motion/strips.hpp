#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/workers.hpp"
#include "motion/walker.hpp"

namespace throng {

/// One vector's worth of neighbouring slots, and the runs of slots that may be within their reach.
struct Pack {
  struct Run {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };
  std::uint32_t first = 0;
  std::array<Run, 3> near;
  /// Whether anyone in those runs is of another party. If not, a law need not look for opposition.
  bool is_mixed = false;
};

/// The neighbour grid. Walkers are sorted into east-west strips, and by x within each. A pack may run on from one
/// strip into the next, so the cost follows the number of walkers, not the area.
class Strips {
 public:
  static constexpr std::uint32_t nobody = ~std::uint32_t{0};

  explicit Strips(const Workers& workers);

  void build(std::span<const Walker> walkers, float reach);
  /// Puts so many walkers in slots as they come, with no neighbours.
  void line_up(std::size_t count);
  /// Moves the walkers themselves into strip order, so that later builds read memory in sequence.
  void reorder(std::span<Walker> walkers, float reach);

  /// Sets `is_mixed`, from the party of each slot.
  void mark_mixed(const float* party);

  /// Slots to a pack.
  std::uint32_t width() const { return width_; }
  const std::vector<Pack>& packs() const { return packs_; }
  /// The walker in each slot. The last pack is filled up with `nobody`.
  const std::vector<std::uint32_t>& walker_in() const { return walker_in_; }
  /// The slots of those who were within reach of p at the build, and some more.
  std::array<Pack::Run, 3> near(Vec2 p) const;

 private:
  /// Places number the strips end to end.
  std::int64_t place_of(Vec2 p) const;
  std::uint32_t first_slot_from(std::int64_t place) const;
  void sort(std::span<const Walker> walkers, float reach);
  bool sort_by_counting();
  void make_room(std::size_t count);
  /// For the packs of these slots.
  void find_neighbours(std::uint32_t begin, std::uint32_t end);

  const Workers& workers_;
  std::uint32_t width_;
  float reach_ = 1;
  std::size_t count_ = 0;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> spare_keys_;
  std::vector<std::uint32_t> firsts_;
  std::vector<Pack> packs_;
  /// By slot: how often the party has changed from one slot to the next.
  std::vector<std::uint32_t> changes_;
  std::vector<std::uint32_t> walker_in_;
};

}  // namespace throng
