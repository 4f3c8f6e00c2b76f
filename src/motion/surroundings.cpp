#include "motion/surroundings.hpp"

#include <numbers>

namespace throng {
namespace {

constexpr float pi = std::numbers::pi_v<float>;

/// Within 0.005 of std::atan2, at a fifth of the cost.
float quick_angle(float y, float x) {
  const float ratio = (std::abs(y) - std::abs(x)) / (std::abs(y) + std::abs(x) + 1e-12F);
  const float first_quadrant = pi / 4 + ratio * (0.9724F - 0.1919F * ratio * ratio);
  return std::copysign(x < 0 ? pi - first_quadrant : first_quadrant, y);
}

}  // namespace

Surroundings survey(const Edges& edges, std::span<const std::uint32_t> near, Vec2 p) {
  // Lengths are in sensing radii. The kernel's integrals over the ground become integrals along its walls.
  constexpr float scale = 1 / sensing_radius;
  Surroundings found;
  float nearest_wall = 1;
  float next_wall = square(Surroundings::far);
  float nearest_mark = next_wall;
  for (const std::uint32_t index : near) {
    const Edge& edge = edges[index];
    const Vec2 offset = (edge.from - p) * scale;
    const float across = cross(offset, edge.along);
    const float begin = dot(offset, edge.along);
    const float end = begin + edge.length * scale;
    const float foot = std::min(std::max(0.0F, begin), end);
    const float distance_squared = square(across) + square(foot);
    if (!edge.is_wall()) {
      nearest_mark = std::min(nearest_mark, distance_squared);
      continue;
    }
    if (distance_squared >= 1) {
      next_wall = std::min(next_wall, distance_squared);
      continue;
    }
    if (nearest_wall < 1) next_wall = std::min(next_wall, std::max(nearest_wall, distance_squared));
    if (distance_squared < nearest_wall) {
      nearest_wall = distance_squared;
      found.away_from_wall = left_of(edge.along) * across - edge.along * foot;
    }
    if (edge.kind == Edge::Kind::wall_in_exit) continue;
    const float k = 1 - square(across);
    const float half_chord = std::sqrt(k);
    const float a = std::max(begin, -half_chord);
    const float b = std::min(end, half_chord);
    const auto within = [k](float t) {
      return t * (1 + k + k * k + t * t * (t * t * (1.0F / 5) - (1 + 2 * k) * (1.0F / 3)));
    };
    const auto moment = [k](float t) {
      return t * (k * k * k + t * t * (t * t * (0.6F * k - t * t * (1.0F / 7)) - k * k));
    };
    found.open_share -=
        (quick_angle(across * (b - a), square(across) + a * b) - across * (within(b) - within(a))) * (0.5F / pi);
    found.wall_gradient += left_of(edge.along) * (4 / pi * scale * (moment(b) - moment(a)));
  }
  found.clearance = std::sqrt(nearest_wall) * sensing_radius;
  found.next_clearance = std::sqrt(next_wall) * sensing_radius;
  found.to_mark = std::sqrt(nearest_mark) * sensing_radius;
  found.away_from_wall = found.away_from_wall * (sensing_radius / (found.clearance + 1e-6F));
  found.open_share = std::clamp(found.open_share, 0.2F, 1.0F);
  return found;
}

}  // namespace throng
