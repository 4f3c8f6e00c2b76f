#pragma once

#include "crowd/clearance.hpp"
#include "crowd/crowd.hpp"
#include "crowd/rules.hpp"

namespace throng {

/// Where a crowd can go no further.
struct Standstill {
  const DensityGrid& everyone;
  /// Persons/m2 at which its people stop.
  float density;
};

/// Metres round a boundary agent that it stands for. In a small crowd the grid is blurred enough by itself.
float sector_of(const Crowd& crowd);
/// Moves a crowd's frame by the best affine fit of its boundary agents' last moves, which took this long. The fit is
/// bent to keep the hull off walls. Where it cannot be, the crowd stays, and is broken. It is also bent to keep out of
/// jams.
void follow(Crowd& crowd, float seconds, const Tolerance& tolerance, Clearance& clearance,
            const Standstill& standstill);
/// Sets `is_squeezed`, from the density of everyone.
void feel_squeeze(Crowd& crowd, const DensityGrid& density);

}  // namespace throng
