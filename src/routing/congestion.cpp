#include "routing/congestion.hpp"

#include "routing/travel_field.hpp"

namespace throng {
namespace {

constexpr float memory_time = 2;        // s
constexpr float open_memory_time = 45;  // s more, far from walls
constexpr float open_from = 6;          // m from a wall
constexpr float wholly_open = 20;       // m
constexpr float diffusivity = 3;        // m2/s

}  // namespace

Congestion::Congestion(const Site& site, SpeedDensity curve)
    : mesh_(site.mesh()),
      curve_(curve),
      people_(mesh_.vertices.size()),
      area_(people_),
      openness_(people_),
      delay_(people_) {
  for (std::size_t t = 0; t < mesh_.triangles.size(); ++t) {
    for (const std::uint32_t vertex : mesh_.triangles[t].corners) area_[vertex] += mesh_.area(t) / 3;
  }
  area_ = summed_round_vertices(area_);

  std::vector<TravelField::Seed> walls;
  for (std::uint32_t v = 0; v < mesh_.vertices.size(); ++v) {
    if (!site.edges().near(mesh_.vertices[v]).empty()) walls.push_back({v, 0, {}});
  }
  TravelField distance;
  distance.solve(mesh_, std::vector<float>(mesh_.triangles.size(), 1), walls);
  for (std::uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
    const float metres = distance.time(mesh_, {static_cast<int>(t), {1.0F / 3, 1.0F / 3, 1.0F / 3}});
    if (metres <= open_from) continue;
    open_triangles_.push_back(t);
    for (const std::uint32_t vertex : mesh_.triangles[t].corners)
      openness_[vertex] = std::min(1.0F, (metres - open_from) / (wholly_open - open_from));
  }
}

std::vector<float> Congestion::summed_round_vertices(const std::vector<float>& values) const {
  std::vector<float> sums(values.size());
  for (const Triangle& triangle : mesh_.triangles) {
    const auto& [a, b, c] = triangle.corners;
    const float sum = values[a] + values[b] + values[c];
    for (const std::uint32_t vertex : triangle.corners) sums[vertex] += sum;
  }
  return sums;
}

void Congestion::update(float seconds) {
  constexpr float least_speed_share = 0.1F;  // even a jam moves in the end
  const std::vector<float> people = summed_round_vertices(people_);
  std::fill(people_.begin(), people_.end(), 0.0F);
  occupied_.clear();
  for (std::uint32_t v = 0; v < people.size(); ++v) {
    if (people[v] == 0 && delay_[v] < 1e-4F) continue;
    if (people[v] > 0) occupied_.push_back(v);
    const float delay = 1 / std::max(least_speed_share, curve_.share_at(people[v] / (area_[v] + 0.5F))) - 1;
    delay_[v] += (delay - delay_[v]) * seconds / (seconds + memory_time + openness_[v] * open_memory_time);
  }
  blur_open_ground(seconds);
}

/// Nobody in a throng can see a thin lane far off. If routes did, streams would make for it and tear the throng into
/// strips. So on open ground the remembered delay diffuses.
void Congestion::blur_open_ground(float seconds) {
  constexpr float stable_share = 0.1F;
  const float share = diffusivity * seconds / square(mesh_.grid.cell_size());
  const int passes = static_cast<int>(std::min(8.0F, std::ceil(share / stable_share)));
  for (int pass = 0; pass < passes; ++pass) {
    for (const std::uint32_t t : open_triangles_) {
      const auto& [a, b, c] = mesh_.triangles[t].corners;
      const float mean = (delay_[a] + delay_[b] + delay_[c]) / 3;
      const float rate = openness_[a] * share / static_cast<float>(passes);
      for (const std::uint32_t vertex : {a, b, c}) delay_[vertex] += (mean - delay_[vertex]) * std::min(rate, 0.5F);
    }
  }
}

}  // namespace throng
