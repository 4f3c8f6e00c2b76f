#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "site/site.hpp"

namespace throng {

/// Some of the slots of one tile, in blocks of 8 by 8. Blocks and their bits are numbered along a Z curve, so that a
/// run of slots is a compact patch.
struct SlotTile {
  /// Column and row.
  Cell tile;
  /// Rising. Those without a slot are left out.
  std::vector<std::uint8_t> blocks;
  std::vector<std::uint64_t> bits;

  void add(std::size_t block, std::uint64_t slots) {
    if (slots == 0) return;
    blocks.push_back(static_cast<std::uint8_t>(block));
    bits.push_back(slots);
  }
  template <class Visit>
  void for_each(Visit&& visit) const {
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      for (std::uint64_t rest = bits[i]; rest != 0; rest &= rest - 1)
        visit(std::size_t{blocks[i]} * 64 + std::countr_zero(rest));
    }
  }
};

/// The slots on which a population may start.
struct Room {
  /// By row, then column.
  std::vector<SlotTile> tiles;
  std::int64_t count = 0;
  /// The slots that are left out because they do not reach the population's exit, and those of them that reach another.
  std::int64_t unreachable = 0;
  std::int64_t reaching_others = 0;
  Vec2 first_unreachable;
};

/// A hexagonal lattice of places to stand, over the whole site.
class SlotLattice {
 public:
  static constexpr int tile_side = 128;  // slots
  static constexpr std::size_t blocks_per_tile = tile_side * tile_side / 64;

  SlotLattice(const Site& site, float pitch) : site_(&site), pitch_(pitch) {}

  float pitch() const { return pitch_; }
  /// Of a slot given by its column and row on the site.
  Vec2 position(Cell slot) const;
  Vec2 position(Cell tile, std::size_t slot) const;
  Cell slot_at(Vec2 p) const;
  /// Its number within its tile.
  static std::size_t number_of(Cell slot);
  Room room_for(const Population& population, const Workers& workers) const;

 private:
  class Row;
  const Site* site_;
  float pitch_;
};

}  // namespace throng
