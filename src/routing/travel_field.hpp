#pragma once

#include <span>
#include <vector>

#include "base/archive.hpp"
#include "routing/level_links.hpp"
#include "routing/queues.hpp"
#include "site/gates.hpp"

namespace throng {

class TravelField;

/// The people of one route at a vertex.
struct Load {
  std::uint16_t route = 0;
  float people = 0;
};

/// What a field is solved from.
struct FieldProblem {
  struct Seed {
    std::uint32_t vertex;
    float time;
    Vec2 direction;
    /// The exit's, if it is in one.
    const Bottlenecks::Doorway* doorway = nullptr;
  };

  const Mesh& mesh;
  const Bottlenecks& bottlenecks;
  /// s/m, by triangle.
  std::span<const float> slowness;
  std::vector<Seed> seeds;
  /// Nothing if all are open.
  const Gates* gates = nullptr;
  /// Gaps up to this width are barred.
  float too_narrow = 0;
  /// Nothing if there is one level. They need `gates`.
  const LevelLinks* links = nullptr;
  bool takes_lifts = false;
  /// By zone: the only way in which it may be crossed, or zero. It may be empty.
  std::vector<Vec2> one_way;

  /// By vertex. Nothing if queues do not count.
  const Buckets<Load>* loads = nullptr;
  /// The loads of this route follow the new field, and the others follow these.
  std::uint16_t route = 0;
  std::span<const TravelField> fields;
  /// If there are any, the solve stops a little beyond the furthest. The ground past that keeps its old values.
  std::span<const std::uint32_t> wanted;
};

/// The time to a destination, and the way there, at every vertex of the mesh.
class TravelField {
 public:
  static constexpr float unreachable = 1e30F;
  /// A time from this up means that a closed barrier or too narrow a gap is in the way.
  static constexpr float barred = 3e4F;  // s
  /// What too narrow a gap costs. Finite, so that whoever is pushed into one walks out.
  static constexpr float squeeze = 10 * barred;

  /// Fast marching. Directions follow walking time alone; queues decide which bottlenecks serve which ground.
  static TravelField solve(const FieldProblem& problem);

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
  float time_at(std::uint32_t vertex) const { return time_[vertex]; }
  Vec2 direction_at(std::uint32_t vertex) const { return direction_[vertex]; }
  /// Whether the way from a vertex leads through a bottleneck.
  bool passes(std::uint32_t vertex, std::uint32_t bottleneck) const {
    std::uint32_t way = way_.empty() ? 0 : way_[vertex];
    while (way != 0 && ways_[way].bottleneck != bottleneck) way = ways_[way].onward;
    return way != 0;
  }

  void serialise(Archive& archive) { archive(time_, direction_, way_, ways_); }

 private:
  friend class Marcher;
  std::vector<float> time_;
  std::vector<Vec2> direction_;
  /// By vertex, if there are other fields to ask.
  std::vector<std::uint32_t> way_;
  std::vector<Way> ways_;
};

}  // namespace throng
