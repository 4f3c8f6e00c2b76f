#pragma once

#include "base/workers.hpp"
#include "scenario/scenario.hpp"

namespace throng {

/// An opening in a wall. The site has a recess behind it, so that people pass between its jambs.
struct Door {
  /// Along the wall, with the ground on its left.
  Path line;
  /// Empty if the wall is too thin to hold one.
  Shape recess;
  /// Entering this is leaving.
  Shape threshold;
  /// Whether the threshold lies outside the ground that was drawn.
  bool is_beyond_wall = false;
};

/// What an exit's drawing means on this ground. docs/ground.md gives the rules.
struct ExitLayout {
  /// The parts that are entered wherever they are open.
  Shape area;
  std::vector<Door> doors;
  /// The width of the doors, and of the passages that `area` spans.
  double width = 0;
  /// The parts of `area` that span no passage.
  Shape open_area;
  /// Whether a small part lies against walls, and yet is neither a door nor across a passage.
  bool is_unclear = false;
};

/// The ground and the result are in metres from `origin`.
std::vector<ExitLayout> lay_out_exits(const std::vector<Gate>& exits, const Shape& ground, Point origin,
                                      const Workers& workers);

}  // namespace throng
