#pragma once

#include "geometry/overlay.hpp"
#include "site/mesh.hpp"

namespace throng {

/// A door's threshold begins this far before the wall, so that no recorded position is rounded into the wall.
constexpr float door_lip = 0.016F;  // m

/// A line-like gate could be stepped over, or hide in the standoff from a wall.
inline Shape thick_enough(const Shape& gate) {
  return offset(gate, -0.16).empty() ? offset(gate, wall_standoff + 0.05) : gate;
}

}  // namespace throng
