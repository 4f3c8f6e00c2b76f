#pragma once

#include "crowd/crowd.hpp"
#include "crowd/rules.hpp"
#include "world/world.hpp"

namespace throng {

/// Finds trouble inside a crowd that its cover cannot show, by looking at a few parcels each second.
class Lookout {
 public:
  Lookout(const World& world, const CrowdRules& rules, const DensityGrid& dormant, const DensityGrid& free_walkers)
      : world_(world), rules_(rules), dormant_(dormant), free_walkers_(free_walkers) {}

  /// Adds to the crowd's disturbances.
  void inspect(Crowd& crowd, const Clock& clock) const;

 private:
  void find_crush(Crowd& crowd, std::int64_t drawing) const;
  void find_held_back(Crowd& crowd, std::int64_t drawing) const;

  const World& world_;
  const CrowdRules& rules_;
  const DensityGrid& dormant_;
  const DensityGrid& free_walkers_;
};

}  // namespace throng
