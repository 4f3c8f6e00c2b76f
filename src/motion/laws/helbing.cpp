// Helbing's social force model, as in section 3.1 of Borve's survey.
#include "motion/laws/body.hpp"

namespace throng {
namespace {

constexpr float strength = 2000;         // N
constexpr float range = 0.08F;           // m
constexpr float relaxation_time = 0.5F;  // s

Vec2 repulsion(const Body& body, const Obstacle& other) {
  return other.offset *
         (-strength * std::exp(std::min(4.0F, (body.radius + other.radius - other.distance) / range)) / other.distance);
}

void accelerate(const Step& step) {
  accelerate_each(step, sensing_radius, [&](const Body& body) {
    Vec2 force = contact_force(body, step.duration);
    for (const Obstacle& other : body.people) force += repulsion(body, other);
    Vec2 from_walls;
    for (const Obstacle& wall : body.walls) from_walls += repulsion(body, wall);
    // As published, the two sides of a door can hold a slow walker off for ever. They may take half the will force.
    const float holding_back = -dot(from_walls, body.heading) - 0.5F * body.mass * body.speed / relaxation_time;
    force += from_walls + body.heading * std::max(0.0F, holding_back);
    return force / body.mass + (body.heading * body.speed - body.velocity) / relaxation_time;
  });
}

}  // namespace

extern const ForceLaw helbing_law{"helbing", 0.005, sensing_radius, accelerate};

}  // namespace throng
