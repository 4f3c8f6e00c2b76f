#pragma once

#include "scenario/levels.hpp"

namespace throng {

/// A flight or a bridge, where it leaves a floor.
struct Joint {
  int branch = 0;
  int floor = 0;
  /// With the branch on their left.
  std::vector<Mouth> mouths;
  /// Metres of the branch that the floor's apron copies. It is further than anyone walks, or is felt, in a cycle.
  double depth = 3;
};

/// A line may miss the edge of its floor by this much.
constexpr double sill_depth = 0.05;  // m

/// Cuts room for the aprons out of the floors, and makes two seams for each joint, in plan.
void sew(const std::vector<Joint>& joints, Levels& levels);

/// The ground of a flight that lies on its floor's own sheet: with hairline walls at its sides, and open at its ends.
Shape inlay_of(const Level& flight);

}  // namespace throng
