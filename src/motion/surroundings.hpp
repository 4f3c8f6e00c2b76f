#pragma once

#include "site/edges.hpp"

namespace throng {

/// People sense density through the kernel (1 - r^2 / R^2)^2 of this radius R.
constexpr float sensing_radius = Edges::reach;

/// The walls and marked areas round a point.
struct Surroundings {
  static constexpr float far = 100;  // m

  /// To the nearest wall, up to the sensing radius.
  float clearance = sensing_radius;
  Vec2 away_from_wall;
  /// To the nearest of the other walls, and the nearest outline of an exit, barrier or zone. Of those that were listed.
  float next_clearance = far;
  float to_mark = far;
  /// See Columns.
  float open_share = 1;
  Vec2 wall_gradient;
};

Surroundings survey(const Edges& edges, std::span<const std::uint32_t> near, Vec2 p);

}  // namespace throng
