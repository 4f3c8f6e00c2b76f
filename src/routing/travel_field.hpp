#pragma once

#include <span>
#include <vector>

#include "base/archive.hpp"
#include "site/mesh.hpp"

namespace throng {

/// The time to a destination, and the way there, at every vertex of the mesh.
class TravelField {
 public:
  static constexpr float unreachable = 1e30F;

  struct Seed {
    std::uint32_t vertex;
    float time;
    Vec2 direction;
  };

  /// Fast marching. `slowness` is in s/m, by triangle. If some vertices are `wanted`, it stops a little beyond the
  /// furthest of them. The ground past that keeps its old directions, and has no time.
  void solve(const Mesh& mesh, std::span<const float> slowness, std::span<const Seed> seeds,
             std::span<const std::uint32_t> wanted = {});
  bool reaches(std::span<const std::uint32_t> vertices) const {
    return std::none_of(vertices.begin(), vertices.end(), [&](std::uint32_t v) { return time_[v] == unreachable; });
  }

  /// A unit vector, or zero where the destination is out of reach.
  Vec2 direction(const Mesh& mesh, const Spot& spot) const {
    const auto& [a, b, c] = mesh.triangles[spot.triangle].corners;
    return unit(direction_[a] * spot.weights[0] + direction_[b] * spot.weights[1] + direction_[c] * spot.weights[2]);
  }
  void prefetch_direction(const Triangle& triangle) const {
    for (const std::uint32_t vertex : triangle.corners) prefetch_at(&direction_[vertex]);
  }
  float time(const Mesh& mesh, const Spot& spot) const {
    const auto& [a, b, c] = mesh.triangles[spot.triangle].corners;
    return time_[a] * spot.weights[0] + time_[b] * spot.weights[1] + time_[c] * spot.weights[2];
  }

  void serialise(Archive& archive) { archive(time_, direction_); }

 private:
  friend class Marcher;
  std::vector<float> time_;
  std::vector<Vec2> direction_;
};

}  // namespace throng
