#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/vec2.hpp"

namespace throng {

/// Soft discs that push each other apart.
class Discs {
 public:
  static constexpr float largest_radius = 0.35F;  // m

  struct Disc {
    Vec2 centre;
    float radius = 0;
    bool is_fixed = false;
  };

  /// All lie within the box.
  void arrange(std::span<const Disc> discs, const Box2& box);
  /// Moves each by a share of its overlaps.
  void push_apart();
  /// By its place in the list that was arranged.
  Vec2 centre(std::size_t disc) const { return {x_[slot_of_[disc]], y_[slot_of_[disc]]}; }
  void move(std::size_t disc, Vec2 to) {
    x_[slot_of_[disc]] = to.x;
    y_[slot_of_[disc]] = to.y;
  }

  /// Up to sixteen slots of one strip, and the runs of slots that may touch them.
  struct Pack {
    std::uint32_t first;
    std::array<std::pair<std::uint32_t, std::uint32_t>, 3> near;
  };

 private:
  std::vector<std::uint32_t> slot_of_;
  std::vector<std::uint32_t> first_in_cell_;
  std::vector<Pack> packs_;
  // By slot: in east-west strips, and from west to east in each.
  std::vector<float> x_;
  std::vector<float> y_;
  std::vector<float> radius_;
  std::vector<float> give_;
  std::vector<float> next_x_;
  std::vector<float> next_y_;
};

}  // namespace throng
