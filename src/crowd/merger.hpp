#pragma once

#include "crowd/shaper.hpp"

namespace throng {

/// Finds neighbouring crowds that would do as one.
class Merger {
 public:
  Merger(const World& world, const CrowdRules& rules, const CrowdBook& book, Shaper& shaper, const DensityGrid& dormant,
         std::deque<Crowd>& crowds)
      : rules_(rules), book_(book), shaper_(shaper), dormant_(dormant), crowds_(crowds), clearance_(world) {}

  /// Merges the crowd with a neighbour if they move as one and are small enough.
  void try_merging(Crowd& crowd);

 private:
  bool is_calm(const Crowd& crowd) const;
  /// Beyond another boundary agent each time. Null if there is none.
  Crowd* neighbour_of(const Crowd& crowd) const;
  bool move_as_one(const Crowd& a, const Crowd& b) const;

  const CrowdRules& rules_;
  const CrowdBook& book_;
  Shaper& shaper_;
  const DensityGrid& dormant_;
  std::deque<Crowd>& crowds_;
  Clearance clearance_;
};

}  // namespace throng
