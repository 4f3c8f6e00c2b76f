#pragma once

#include <numbers>

#include "motion/force_law.hpp"
#include "motion/surroundings.hpp"
#include "routing/speed_density.hpp"

namespace throng {

/// Someone or something that a body may feel. A wall is its nearest point, at rest and of no radius.
struct Obstacle {
  Vec2 offset;
  float distance;
  Vec2 velocity;
  float radius;
};

/// One walker's view, for laws that are written for a person at a time.
struct Body {
  Vec2 position;
  Vec2 velocity;
  Vec2 heading;
  float radius;
  float mass;
  /// Lowered by dormant civilians, whom these laws cannot feel one by one.
  float speed;
  std::vector<Obstacle> people;
  std::vector<Obstacle> walls;
};

/// The walls' nearest points, leaving out those in much the same direction as a nearer one.
void find_walls(const Edges& edges, Body& body);
/// Helbing's body force and sliding friction, in newtons. Friction is capped so that a step cannot reverse a slide.
Vec2 contact_force(const Body& body, float step_duration);

/// Sets each walker's next velocity from `acceleration(body)`.
template <class Acceleration>
void accelerate_each(const Step& step, float reach, Acceleration&& acceleration) {
  constexpr float top_speed = 12;  // m/s; keeps a violent push from throwing anyone through a wall
  const Columns& c = step.columns;
  Body body{};
  for (const Pack& pack : step.packs) {
    for (std::uint32_t slot = pack.first; slot < pack.first + step.pack_width; ++slot) {
      c.next_velocity.set(slot, {});
      if (c.free_speed[slot] == 0) continue;
      body.position = c.position[slot];
      body.people.clear();
      float weight = 1;
      for (const auto [begin, end] : pack.near) {
        for (std::uint32_t j = begin; j < end; ++j) {
          const Vec2 offset = c.position[j] - body.position;
          if (length_squared(offset) > square(reach) || j == slot) continue;
          body.people.push_back({offset, length(offset) + 1e-6F, c.velocity[j], c.radius[j]});
          weight += square(std::max(0.0F, 1 - length_squared(offset) / square(sensing_radius)));
        }
      }
      c.density[slot] = weight * 3 / (std::numbers::pi_v<float> * square(sensing_radius) * c.open_share[slot]) +
                        c.dormant_density[slot];
      if (c.start[slot] > step.now) continue;
      body.velocity = c.velocity[slot];
      body.heading = c.heading[slot];
      body.radius = c.radius[slot];
      body.mass = c.mass[slot];
      body.speed = c.free_speed[slot];
      if (c.dormant_density[slot] > 0)
        body.speed *=
            SpeedDensity::of(step.profile)
                .share_at(c.dormant_density[slot] + 0.5F * dot(c.dormant_gradient[slot], body.heading) + 0.1F);
      find_walls(step.edges, body);
      const Vec2 next = body.velocity + acceleration(body) * step.duration;
      c.next_velocity.set(slot, next * std::min(1.0F, top_speed / (length(next) + 1e-6F)));
    }
  }
}

}  // namespace throng
