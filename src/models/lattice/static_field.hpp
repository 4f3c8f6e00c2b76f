#pragma once

#include "models/lattice/lattice.hpp"

namespace throng {

/// The walking distance, in cells, to an exit. -1, or an exit that is closed, means the nearest open one.
std::vector<float> solve_static_field(const Lattice& lattice, const World& world, int exit);

}  // namespace throng
