#include "routing/congestion.hpp"

#include "routing/travel_field.hpp"

namespace throng {
namespace {

/// How many times its own delay a crowd counts for beside a corner, where people give it a wide berth. Further off it
/// counts for less and less: nobody can judge a lane far away, and a throng that tried would tear into streams.
constexpr float aversion = 2;
/// Queues are priced at their bottlenecks. A higher price here would only send people round their flanks.
constexpr float least_speed_share = 0.3F;
constexpr float least_openness = 0.2F;
constexpr float open_from = 6;     // m from a corner
constexpr float wholly_open = 20;  // m
/// What is remembered must outlast the lag between a count and its fields.
constexpr float updates_remembered = 4;
constexpr float longest_memory = 30;  // s
constexpr float diffusivity = 3;      // m2/s
constexpr float negligible = 1e-4F;

}  // namespace

Congestion::Congestion(const Site& site, const Bottlenecks& bottlenecks, SpeedDensity curve)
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

  std::vector<FieldProblem::Seed> corners;
  for (std::uint32_t v = 0; v < mesh_.vertices.size(); ++v) {
    const auto is_corner = [&](std::uint32_t e) {
      return site.edges()[e].begins_at_corner && length(site.edges()[e].from - mesh_.vertices[v]) < Edges::reach;
    };
    if (std::ranges::any_of(site.edges().near(mesh_.vertices[v]), is_corner)) corners.push_back({v, 0, {}});
  }
  const std::vector<float> slowness(mesh_.triangles.size(), 1);
  const TravelField distance = TravelField::solve({mesh_, bottlenecks, slowness, std::move(corners)});
  for (std::uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
    const float metres = distance.time(mesh_, {static_cast<int>(t), {1.0F / 3, 1.0F / 3, 1.0F / 3}});
    for (const std::uint32_t vertex : mesh_.triangles[t].corners)
      openness_[vertex] = std::max((metres - open_from) / (wholly_open - open_from), least_openness);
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
  const float memory_time = std::min(updates_remembered * seconds, longest_memory);
  const std::vector<float> people = summed_round_vertices(people_);
  std::fill(people_.begin(), people_.end(), 0.0F);
  for (std::uint32_t v = 0; v < people.size(); ++v) {
    if (people[v] == 0 && delay_[v] < negligible) continue;
    const float delay = 1 / std::max(least_speed_share, curve_.share_at(people[v] / (area_[v] + 0.5F))) - 1;
    const float heed = aversion * least_openness / openness_[v];
    delay_[v] += (heed * delay - delay_[v]) * seconds / (seconds + std::min(1.0F, openness_[v]) * memory_time);
  }
  blur_open_ground(seconds);
}

/// Streams would make for any thin lane that routes could see. So the remembered delay diffuses, and most on open
/// ground.
void Congestion::blur_open_ground(float seconds) {
  constexpr float stable_share = 0.1F;
  const float share = diffusivity * seconds / square(mesh_.grid.cell_size());
  const int passes = static_cast<int>(std::min(8.0F, std::ceil(share / stable_share)));
  for (int pass = 0; pass < passes; ++pass) {
    for (const Triangle& triangle : mesh_.triangles) {
      const auto& [a, b, c] = triangle.corners;
      const float mean = (delay_[a] + delay_[b] + delay_[c]) / 3;
      if (mean < negligible) continue;
      const float rate = std::min(1.0F, openness_[a]) * share / static_cast<float>(passes);
      for (const std::uint32_t vertex : {a, b, c}) delay_[vertex] += (mean - delay_[vertex]) * std::min(rate, 0.5F);
    }
  }
}

}  // namespace throng
