#pragma once

#include <cstddef>
#include <vector>

#include "base/vec2.hpp"

namespace throng {

/// A vector for each slot, as two arrays.
struct VectorColumn {
  float* x = nullptr;
  float* y = nullptr;

  Vec2 operator[](std::size_t slot) const { return {x[slot], y[slot]}; }
  void set(std::size_t slot, Vec2 value) const {
    x[slot] = value.x;
    y[slot] = value.y;
  }
};

/// The walkers of one cycle as arrays of floats, in the order of the strips.
struct Columns {
  // Other slots read these during a step, so a step writes the `next_` ones.
  VectorColumn position;
  VectorColumn velocity;
  VectorColumn next_position;
  VectorColumn next_velocity;
  /// The heading at the start of the cycle. Zero for those who stand still.
  VectorColumn facing;
  float* radius = nullptr;
  /// People oppose only those of another party. See Stepper.
  float* party = nullptr;

  float* mass = nullptr;
  float* pushing = nullptr;
  /// When they may move. Never, for the injured.
  float* start = nullptr;
  /// m/s, with smoke and slow zones taken off.
  float* free_speed = nullptr;
  float* group_speed = nullptr;

  // What a walker saw on last looking round.
  VectorColumn heading;
  /// The share of the sensing kernel that lies on the ground.
  float* open_share = nullptr;
  /// The density gradient that one person per m2 on that ground would show. It points away from walls.
  VectorColumn wall_gradient;
  /// Away from the nearest wall, and how far they can still go towards it. So walking along a wall needs no new look.
  VectorColumn wall_normal;
  float* wall_gap = nullptr;
  float* dormant_density = nullptr;
  VectorColumn dormant_gradient;
  /// How far they can go, in any direction, before anything else needs a new look.
  float* slack = nullptr;

  // Written by the force law.
  float* density = nullptr;
  float* impatience = nullptr;
  float* opposition = nullptr;

  /// Loses the contents.
  void resize(std::size_t slots);

 private:
  std::vector<float> storage_;
};

}  // namespace throng
