// The force model of Bansal, Kota and Karlapalem, section 2.2, in radial form.
#include "motion/laws/body.hpp"

namespace throng {
namespace {

// The paper gives no values.
constexpr float visibility = 0.8F;        // m
constexpr float civilian_constant = 900;  // N m
constexpr float wall_constant = 40;       // N m
constexpr float relaxation_time = 0.5F;   // s

/// C / d, less its value at the edge of sight so that it has no jump there, and softened near 0.
Vec2 repulsion(const Obstacle& other, float constant) {
  const float strength = constant * std::max(0.0F, 1 / std::max(other.distance, 0.1F) - 1 / visibility);
  return other.offset * (-strength / other.distance);
}

void accelerate(const Step& step) {
  accelerate_each(step, sensing_radius, [](const Body& body) {
    Vec2 force;
    for (const Obstacle& other : body.people) force += repulsion(other, civilian_constant);
    for (const Obstacle& wall : body.walls) force += repulsion(wall, wall_constant);
    return force / body.mass + (body.heading * body.speed - body.velocity) / relaxation_time;
  });
}

}  // namespace

extern const ForceLaw bansal_law{"bansal", 0.05, sensing_radius, accelerate};

}  // namespace throng
