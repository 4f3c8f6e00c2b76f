#pragma once

#include "base/archive.hpp"
#include "routing/speed_density.hpp"
#include "site/site.hpp"

namespace throng {

/// The delay that people expect from other people, by vertex. It follows density with a lag, so that routes spread
/// without dithering.
class Congestion {
 public:
  Congestion(const Site& site, SpeedDensity curve);

  void count(Vec2 position, float people, int likely_triangle = -1) {
    const Spot spot = mesh_.locate(position, likely_triangle);
    if (!spot) return;
    for (int k = 0; k < 3; ++k) people_[mesh_.triangles[spot.triangle].corners[k]] += people * spot.weights[k];
  }
  /// Takes in the people counted since the last update, which was this long ago.
  void update(float seconds);
  /// The vertices that had people round them at the last update.
  const std::vector<std::uint32_t>& occupied() const { return occupied_; }
  /// Walking time as a multiple of free walking time.
  float factor(const Triangle& triangle) const {
    return 1 + (delay_[triangle.corners[0]] + delay_[triangle.corners[1]] + delay_[triangle.corners[2]]) / 3;
  }

  void serialise(Archive& archive) { archive(delay_); }

 private:
  std::vector<float> summed_round_vertices(const std::vector<float>& values) const;
  void blur_open_ground(float seconds);

  const Mesh& mesh_;
  SpeedDensity curve_;
  std::vector<float> people_;
  /// m2, summed round each vertex as the people are.
  std::vector<float> area_;
  /// From 0 near a wall to 1 far from any.
  std::vector<float> openness_;
  std::vector<std::uint32_t> open_triangles_;
  std::vector<float> delay_;
  std::vector<std::uint32_t> occupied_;
};

}  // namespace throng
