#pragma once

#include "base/vec2.hpp"

namespace throng {

/// Someone as a count sees them.
struct Sighting {
  Vec2 position;
  Vec2 velocity;
};

}  // namespace throng
