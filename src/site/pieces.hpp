#pragma once

#include "site/site.hpp"

namespace throng {

/// A piece of ground within which one can walk everywhere, and from which one can walk to no other.
struct GroundPiece {
  int island = 0;
  /// In m2, up to the walls.
  double area = 0;
  /// A point on it, near its middle.
  Vec2 around;
};

/// The largest first. Leaves out slivers and pockets in which nobody could stand, unless they hold an exit.
std::vector<GroundPiece> pieces_of(const Site& site);

/// By exit: the metres over which people can enter it.
std::vector<double> exit_widths(const Scenario& scenario, const Site& site);

}  // namespace throng
