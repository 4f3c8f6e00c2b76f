#pragma once

#include <vector>

#include "site/site.hpp"

namespace throng {

/// A line across the ground, whose ends nobody can pass round.
struct Gap {
  Vec2 from;
  Vec2 to;
  /// The barrier at whose corner it begins, or -1.
  int barrier = -1;
};

/// The lines from jutting corners to the walls that face them, and the sides of zones that span a passage.
std::vector<Gap> find_gaps(const Site& site, const Workers& workers);

}  // namespace throng
