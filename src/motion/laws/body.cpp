#include "motion/laws/body.hpp"

namespace throng {

void find_walls(const Edges& edges, Body& body) {
  body.walls.clear();
  for (const std::uint32_t index : edges.near(body.position)) {
    const Vec2 offset = edges[index].nearest(body.position) - body.position;
    if (edges[index].kind != Edge::Kind::wall || length_squared(offset) > square(Edges::reach)) continue;
    const Obstacle wall{offset, length(offset) + 1e-6F, {}, 0};
    const auto same = std::find_if(body.walls.begin(), body.walls.end(), [&](const Obstacle& other) {
      return dot(other.offset, offset) > 0.5F * other.distance * wall.distance;
    });
    if (same == body.walls.end()) {
      body.walls.push_back(wall);
    } else if (wall.distance < same->distance) {
      *same = wall;
    }
  }
}

Vec2 contact_force(const Body& body, float step_duration) {
  constexpr float stiffness = 1.2e5F;  // kg/s2
  constexpr float friction = 2.4e5F;   // kg/(m s)
  Vec2 force;
  for (const auto* obstacles : {&body.people, &body.walls}) {
    for (const Obstacle& other : *obstacles) {
      const float overlap = body.radius + other.radius - other.distance;
      if (overlap <= 0) continue;
      const Vec2 towards = other.offset / other.distance;
      const Vec2 tangent = left_of(towards);
      const float grip = std::min(friction * overlap, 0.3F * body.mass / step_duration);
      force += tangent * (grip * dot(other.velocity - body.velocity, tangent)) - towards * (stiffness * overlap);
    }
  }
  return force;
}

}  // namespace throng
