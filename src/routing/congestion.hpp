#pragma once

#include "base/archive.hpp"
#include "routing/bottlenecks.hpp"
#include "routing/speed_density.hpp"
#include "site/site.hpp"

namespace throng {

/// The delay that people expect from walking among others, by vertex. It spreads a stream round a corner and across a
/// wide gate. Away from corners it is blurred and slow to change, or streams would snake.
class Congestion {
 public:
  Congestion(const Site& site, const Bottlenecks& bottlenecks, SpeedDensity curve);

  void count(const Spot& spot, float people) {
    for (int k = 0; k < 3; ++k) people_[mesh_.triangles[spot.triangle].corners[k]] += people * spot.weights[k];
  }
  /// Takes in the people counted since the last update, which was this long ago.
  void update(float seconds);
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
  /// Small near a jutting corner, and 1 far from any.
  std::vector<float> openness_;
  std::vector<float> delay_;
};

}  // namespace throng
