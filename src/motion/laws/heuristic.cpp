// The vision heuristics of Moussaid, Helbing and Theraulaz, as in section 3.4.1 of Borve's survey.
#include "motion/laws/body.hpp"

namespace throng {
namespace {

constexpr float horizon = 3;        // m
constexpr float half_field = 1.3F;  // radians of vision on each side
constexpr int rays_per_side = 7;
constexpr float relaxation_time = 0.5F;  // s

/// How far the body can walk this way before it meets the obstacle, which keeps its velocity.
float distance_to(const Body& body, Vec2 way, const Obstacle& other) {
  const float gap = square(other.distance) - square(body.radius + other.radius);
  if (gap <= 0) return dot(way, other.offset) > 0.5F * other.distance ? 0 : horizon;
  const Vec2 closing = way * body.speed - other.velocity;
  const float approach = dot(other.offset, closing);
  const float discriminant = square(approach) - length_squared(closing) * gap;
  return approach <= 0 || discriminant < 0 ? horizon : body.speed * gap / (approach + std::sqrt(discriminant));
}

float free_distance(const Body& body, Vec2 way, const Edges& edges) {
  float least = horizon;
  for (const Obstacle& other : body.people) least = std::min(least, distance_to(body, way, other));
  for (const std::uint32_t index : edges.near(body.position)) {
    const Edge& edge = edges[index];
    if (edge.kind != Edge::Kind::wall ||
        crossing(body.position, body.position + way * Edges::reach, edge.from, edge.to()) <= 0)
      continue;
    least = std::min(least, std::max(0.0F, cross(edge.along, body.position - edge.from) - wall_standoff / 2) /
                                cross(way, edge.along));
  }
  return least;
}

Vec2 desired_velocity(const Body& body, const Edges& edges) {
  constexpr float least_speed = 0.1F;  // m/s; people who face each other in a door would otherwise wait for ever
  Vec2 best = body.heading * least_speed;
  float least_detour = square(horizon);
  for (int ray = -rays_per_side; ray <= rays_per_side; ++ray) {
    const Vec2 way = turned(body.heading, half_field * static_cast<float>(ray) / rays_per_side);
    const float free = free_distance(body, way, edges);
    // The nearest that this line comes to the point that the route is aiming for.
    const float detour =
        length_squared(body.heading * horizon - way * std::min(free, horizon * dot(way, body.heading)));
    if (detour >= least_detour) continue;
    least_detour = detour;
    best = way * std::max(least_speed, std::min(body.speed, free / relaxation_time));
  }
  return best;
}

void accelerate(const Step& step) {
  accelerate_each(step, horizon, [&](const Body& body) {
    return contact_force(body, step.duration) / body.mass +
           (desired_velocity(body, step.edges) - body.velocity) / relaxation_time;
  });
}

}  // namespace

extern const ForceLaw heuristic_law{"heuristic", 0.01, horizon, accelerate};

}  // namespace throng
