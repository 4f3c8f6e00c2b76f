#pragma once

#include "motion/dormant_density.hpp"
#include "motion/force_law.hpp"
#include "run/world.hpp"

namespace throng {

/// Moves awake agents under a force law. Every mode but the lattices and the colony shares it.
class Stepper {
 public:
  Stepper(const World& world, const DormantDensity& dormant);

  int steps_per_cycle() const { return steps_; }
  /// One cycle, from the world's present time. Those who enter an exit become `leaving`.
  void advance(std::span<Walker> walkers);
  void reorder(std::span<Walker> walkers) { strips_.reorder(walkers, reach_); }
  /// Whether anyone of the last `advance` ended this near to p.
  bool is_anyone_near(Vec2 p, float distance) const;

 private:
  struct Slots {
    std::uint32_t begin;
    std::uint32_t end;
  };

  void load(Slots slots);
  void load_nobody(std::uint32_t slot) const;
  void look(std::uint32_t slot, Walker& walker, Vec2 position, const Spot& spot, float now) const;
  void move(Slots slots, float now) const;
  void move_with_care(std::uint32_t slot, float now) const;
  void unload(Slots slots) const;

  const World& world_;
  const Mesh& mesh_;
  const DormantDensity& dormant_;
  const ForceLaw& law_;
  bool may_be_opposed_;
  float reach_;
  int steps_;
  float step_duration_;
  Strips strips_;
  Columns columns_;
  std::span<Walker> walkers_;
};

}  // namespace throng
