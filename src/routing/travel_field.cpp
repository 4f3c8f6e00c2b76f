#include "routing/travel_field.hpp"

#include "routing/front.hpp"

namespace throng {

class Marcher {
 public:
  Marcher(const Mesh& mesh, std::span<const float> slowness, std::span<const std::uint32_t> wanted, TravelField& field)
      : mesh_(mesh), slowness_(slowness), wanted_(wanted), time_(field.time_), direction_(field.direction_) {
    time_.assign(mesh.vertices.size(), TravelField::unreachable);
    if (wanted.empty()) direction_.clear();
    direction_.resize(mesh.vertices.size());
  }

  void offer(std::uint32_t vertex, float time, Vec2 towards) {
    if (time >= time_[vertex]) return;
    if (time_[vertex] == TravelField::unreachable) prefetch_at(mesh_.triangles_at_vertex[vertex].data());
    time_[vertex] = time;
    direction_[vertex] = towards;
    front_.push({vertex, time});
  }

  void march() {
    const auto is_wanted = [&](Front::Arrival arrival) {
      if (arrival.time != time_[arrival.vertex]) return false;
      for (const std::uint32_t t : mesh_.triangles_at_vertex[arrival.vertex]) {
        prefetch_at(&mesh_.triangles[t]);
        prefetch_at(&slowness_[t]);
      }
      return true;
    };
    for (front_.gather(is_wanted); !front_.is_empty(); front_.gather(is_wanted)) {
      const auto [vertex, time] = front_.pop();
      if (time != time_[vertex]) continue;
      if (is_far_enough(time)) break;
      for (const std::uint32_t t : mesh_.triangles_at_vertex[vertex]) {
        const auto& [a, b, c] = mesh_.triangles[t].corners;
        const std::uint32_t one = a == vertex ? b : a;
        const std::uint32_t other = c == vertex ? b : c;
        const bool one_is_earlier = time_[one] < time_[other];
        cross_triangle(vertex, one_is_earlier ? one : other, one_is_earlier ? other : one, slowness_[t]);
      }
    }
    for (Vec2& direction : direction_) direction = unit(direction);
  }

 private:
  bool is_far_enough(float now) {
    constexpr float margin = 60;  // s, for those who are pushed aside before the next solve
    while (passed_ < wanted_.size() && time_[wanted_[passed_]] + margin < now) ++passed_;
    return passed_ == wanted_.size() && !wanted_.empty();
  }
  void cross_triangle(std::uint32_t vertex, std::uint32_t earlier, std::uint32_t later, float slowness) {
    const float now = time_[vertex];
    if (time_[earlier] > now) {
      along_side(vertex, earlier, slowness);
      along_side(vertex, later, slowness);
    } else if (time_[later] > now) {
      if (!across_side(vertex, earlier, later, slowness, 0)) along_side(vertex, later, slowness);
    } else if (dot(mesh_.vertices[vertex] - mesh_.vertices[later], mesh_.vertices[earlier] - mesh_.vertices[later]) <
               0) {
      // At an obtuse corner the front can pass before both neighbours are known. It is reopened if that mattered.
      across_side(vertex, earlier, later, slowness, 0.02F * slowness + 1e-5F * now);
    }
  }

  void along_side(std::uint32_t from, std::uint32_t to, float slowness) {
    const Vec2 back = mesh_.vertices[from] - mesh_.vertices[to];
    offer(to, time_[from] + slowness * length(back), way(back, from));
  }

  /// The step to a vertex a hair away can point anywhere, even into a wall. The way on from there is taken instead.
  Vec2 way(Vec2 step, std::uint32_t towards) const {
    constexpr float shortest = 0.005F;  // m
    return length_squared(step) < square(shortest) ? direction_[towards] : step;
  }

  /// Offers `to` the quickest straight way to the side a-b. False if that way ends at a corner.
  bool across_side(std::uint32_t a, std::uint32_t b, std::uint32_t to, float slowness, float least_gain) {
    const Vec2 side = mesh_.vertices[b] - mesh_.vertices[a];
    const Vec2 offset = mesh_.vertices[to] - mesh_.vertices[a];
    const float rise = time_[b] - time_[a];
    const float slack = square(slowness) * length_squared(side) - square(rise);
    if (slack <= 0) return false;
    const float share =
        (dot(offset, side) - rise * std::abs(cross(side, offset)) / std::sqrt(slack)) / length_squared(side);
    if (share <= 0 || share >= 1) return false;
    const Vec2 back = side * share - offset;
    const float time = time_[a] + rise * share + slowness * length(back);
    if (time + least_gain < time_[to]) offer(to, time, way(back, share < 0.5F ? a : b));
    return true;
  }

  const Mesh& mesh_;
  std::span<const float> slowness_;
  std::span<const std::uint32_t> wanted_;
  /// How many of them, from the first, the front has left behind.
  std::size_t passed_ = 0;
  std::vector<float>& time_;
  std::vector<Vec2>& direction_;
  Front front_;
};

void TravelField::solve(const Mesh& mesh, std::span<const float> slowness, std::span<const Seed> seeds,
                        std::span<const std::uint32_t> wanted) {
  Marcher marcher(mesh, slowness, wanted, *this);
  for (const Seed& seed : seeds) marcher.offer(seed.vertex, seed.time, seed.direction);
  marcher.march();
}

}  // namespace throng
