#pragma once

#include "motion/density_grid.hpp"
#include "motion/force_law.hpp"
#include "world/world.hpp"

namespace throng {

/// Moves awake agents under a force law. Every mode but the lattices and the colony shares it.
class Stepper {
 public:
  Stepper(const World& world, const DensityGrid& dormant);

  int steps_per_cycle() const { return steps_; }
  /// One cycle, from the world's present time. Those who enter an exit become `leaving`.
  void advance(std::span<Walker> walkers);
  /// One long step that ends with the cycle. The walkers do not feel each other, but they feel `others` as they do the
  /// dormant. Only the default law is stable at such steps. In every other stride, those with a clear way go on without
  /// a look.
  void stride(std::span<Walker> walkers, float seconds, const DensityGrid& others);
  void reorder(std::span<Walker> walkers) { strips_.reorder(walkers, reach_); }
  /// Whether anyone of the last `advance` ended this near to p.
  bool is_anyone_near(Vec2 p, float distance) const;

 private:
  static constexpr float never = std::numeric_limits<float>::infinity();
  /// How far ahead a strider feels the density.
  static constexpr float foresight = 1.2F;  // m

  struct Slots {
    std::uint32_t begin;
    std::uint32_t end;
  };

  bool is_striding() const { return others_ != nullptr; }
  bool coast(Walker& walker, float seconds) const;
  void take_steps(std::span<Walker> walkers, double from, int steps, float duration);
  template <class Visit>
  void for_walkers_in(Slots slots, Visit&& visit) const {
    const std::uint32_t* walker_in = strips_.walker_in().data();
    for (std::uint32_t slot = slots.begin; slot < slots.end; ++slot) {
      if (walker_in[slot] != Strips::nobody) visit(slot, walkers_[walker_in[slot]]);
    }
  }
  void load(Slots slots, float now) const;
  void load_bodies(Slots slots, float now) const;
  DensityGrid::Sample feel_grids(const Walker& walker) const;
  void load_nobody(std::uint32_t slot) const;
  void find_way(std::uint32_t slot, Walker& walker, const Spot& spot, float now) const;
  void look_at_walls(std::uint32_t slot, const Walker& walker, Vec2 position,
                     std::span<const std::uint32_t> near) const;
  void move(Slots slots, float now, float duration, bool is_last) const;
  void move_with_care(std::uint32_t slot, float now, float duration, bool is_last) const;
  bool is_barred(const Walker& walker, const Spot& spot) const;
  Mesh::Nearest slide(const Walker& walker, Vec2 from, Vec2 goal, int triangle) const;
  void apply_at_turnstiles(std::span<const Walker> walkers) const;
  void unload(Slots slots) const;

  const World& world_;
  const Mesh& mesh_;
  const DensityGrid& dormant_;
  const ForceLaw& law_;
  bool may_be_opposed_;
  float reach_;
  int steps_;
  Strips strips_;
  Columns columns_;
  std::span<Walker> walkers_;
  /// The striders who do not coast.
  std::vector<std::uint32_t> looking_;
  /// Null except in a stride.
  const DensityGrid* others_ = nullptr;
};

}  // namespace throng
