// Those on a stair keep to it. Each solve shares the ground out afresh, by queues that differ little. Left to that, a
// tower's people would turn round on flights and change stairs at every floor, against those who are coming in.
#include "routing/routes.hpp"

namespace throng {
namespace {

/// The triangles on the way from the end of a flight to the start of the next, if that is near. Otherwise none.
std::vector<int> way_to_next_flight(const Mesh& mesh, const Storeys& storeys, const TravelField& field, Vec2 p,
                                    int flight) {
  constexpr float step = 0.2F;  // m
  constexpr int most_steps = 75;
  std::vector<int> triangles;
  Mesh::Nearest at = mesh.nearest(p, step);
  for (int i = 0; i < most_steps && at.spot; ++i) {
    at = mesh.nearest(at.point + field.direction(mesh, at.spot) * step, step, at.spot.triangle);
    if (!at.spot) break;
    if (!mesh.marks(at.spot).is_apron) {
      triangles.push_back(at.spot.triangle);
    } else if (const int seam = storeys.seam_at(at.point); seam >= 0) {
      const int next = storeys.levels().seams[seam].other;
      return next != flight && storeys.levels()[next].is_flight() ? triangles : std::vector<int>();
    }
  }
  return {};
}

}  // namespace

void Routes::keep_to_stairs(std::uint16_t route, FieldProblem& problem) const {
  constexpr float in_use = 1.5F;  // people
  const Levels& levels = scenario_.levels;
  const auto upwards_by = [&](const TravelField& any, std::uint32_t vertex, int zone) {
    return dot(any.direction_at(vertex), scenario_.zones[zone].upwards);
  };
  std::vector<float> going_up(scenario_.zones.size());
  for (const Count& count : counts_) {
    const int zone = count.route == route ? links_.flight_at(count.vertex) : -1;
    if (zone >= 0) going_up[zone] += count.people * upwards_by(fields_[route], count.vertex, zone);
  }
  if (std::ranges::none_of(going_up, [](float people) { return std::abs(people) >= in_use; })) return;

  // When smoke or an event has changed the ways, people keep to what is still best on empty ground.
  TravelField fresh;
  if (is_stale_[route] != 0) {
    FieldProblem empty = problem;
    std::tie(empty.loads, empty.wanted) = std::pair(nullptr, std::span<const std::uint32_t>());
    if (destinations_[route].manner.takes_stairs) empty.slowness = slowness_;
    fresh = TravelField::solve(empty);
    for (const Count& count : counts_) {
      const int zone = count.route == route ? links_.flight_at(count.vertex) : -1;
      if (zone >= 0 && going_up[zone] * upwards_by(fresh, count.vertex, zone) < 0) going_up[zone] = 0;
    }
  }
  const TravelField& field = is_stale_[route] != 0 ? fresh : fields_[route];
  std::vector<bool> is_in_use(levels.all.size());
  for (std::size_t i = 0; i < going_up.size(); ++i) {
    if (std::abs(going_up[i]) < in_use) continue;
    const Zone& zone = scenario_.zones[i];
    is_in_use[zone.flight] = true;
    problem.one_way.resize(going_up.size());
    if (problem.one_way[i] == Vec2{}) problem.one_way[i] = zone.upwards * std::copysign(1.0F, going_up[i]);
  }
  const Storeys& storeys = links_.storeys();
  for (const Storeys::Link& link : storeys.links()) {
    const int flight = levels.seams[link.seam].other;
    if (!is_in_use[flight] || &link != storeys.links_from(link.from).data()) continue;
    for (const int triangle : way_to_next_flight(mesh_, storeys, field, mesh_.vertices[link.from], flight)) {
      problem.is_in_stairwell.resize(mesh_.vertices.size());
      for (const std::uint32_t vertex : mesh_.triangles[triangle].corners) problem.is_in_stairwell[vertex] = true;
    }
  }
}

}  // namespace throng
