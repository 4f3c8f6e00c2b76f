#include "routing/searches.hpp"

#include <queue>
#include <unordered_map>

#include "base/random.hpp"
#include "site/flights.hpp"

namespace throng {

Searches::Searches(const Scenario& scenario, const Site& site, const Bottlenecks& bottlenecks, const LevelLinks& links,
                   const Gates& gates)
    : scenario_(scenario), site_(site), mesh_(site.mesh()), bottlenecks_(bottlenecks), links_(links), gates_(gates) {
  const auto may_get_lost = [](const Population& people) { return people.known_exits || people.itinerary.ranks_exits; };
  if (std::ranges::any_of(scenario.populations, may_get_lost)) place_lookouts();
}

/// Every vertex is near a lookout and in sight of it. Each doorway has one, so that no search ends without seeing it.
void Searches::place_lookouts() {
  constexpr float spacing = 3;  // m
  is_lookout_.resize(mesh_.vertices.size());
  std::vector<bool> is_covered(mesh_.vertices.size());
  for (const Storeys::Copy& copy : site_.storeys().copies()) is_covered[copy.vertex] = true;
  std::vector<std::pair<int, std::uint32_t>> by_cell;
  const auto place = [&](std::uint32_t lookout) {
    const Vec2 here = mesh_.vertices[lookout];
    const int cell = mesh_.grid.find(mesh_.grid.cell_at(here));
    if (cell < 0) return;
    by_cell.emplace_back(cell, lookout);
    is_lookout_[lookout] = true;
    mesh_.grid.for_cells_in(Box2{here, here}.grown(spacing), [&](int near, Cell) {
      for (std::uint32_t t = mesh_.first_triangle[near]; t < mesh_.first_triangle[near + 1]; ++t) {
        for (const std::uint32_t v : mesh_.triangles[t].corners) {
          if (!is_covered[v] && length(mesh_.vertices[v] - here) < spacing &&
              site_.edges().in_sight(here, mesh_.vertices[v]))
            is_covered[v] = true;
        }
      }
    });
  };
  for (const Bottlenecks::Doorway& door : bottlenecks_.doorways()) place(door.vertices[door.vertices.size() / 2].first);
  // Open ground first: a lookout in a corner would draw people right into it.
  for (const bool is_by_wall : {false, true}) {
    for (std::uint32_t v = 0; v < mesh_.vertices.size(); ++v) {
      const Vec2 here = mesh_.vertices[v];
      if (!is_covered[v] && (is_by_wall || site_.edges().is_clear_way(here, here, 2 * wall_standoff))) place(v);
    }
  }
  lookouts_ = Buckets<std::uint32_t>(mesh_.grid.cell_count(), [&](auto&& add) {
    for (const auto& [cell, lookout] : by_cell) add(cell, lookout);
  });
}

Searches::Memory& Searches::memory_of(std::uint32_t id) {
  const std::scoped_lock lock(mutex_);
  return memories_.try_emplace(id, Memory{id}).first->second;
}

void Searches::forget(std::uint32_t id) {
  const std::scoped_lock lock(mutex_);
  memories_.erase(id);
}

void Searches::look_round(const Searcher& searcher) {
  constexpr float new_view = 0.3F;  // m
  if (is_lookout_.empty()) return;
  Memory& memory = memory_of(searcher.id);
  const Vec2 here = searcher.position;
  if (length(here - memory.looked_from) < new_view) return;
  memory.looked_from = here;
  // Less than their sight, so that they would have seen an exit beside the lookout too.
  const float range = std::clamp(static_cast<float>(scenario_.behaviour.sight) - 3, 1.0F, 30.0F);
  mesh_.grid.for_cells_in(Box2{here, here}.grown(range), [&](int cell, Cell) {
    for (const std::uint32_t lookout : lookouts_[cell]) {
      const Vec2 there = mesh_.vertices[lookout];
      if (length(there - here) < range && !memory.has_seen(lookout) && site_.edges().in_sight(here, there))
        memory.seen.insert(std::ranges::lower_bound(memory.seen, lookout), lookout);
    }
  });
}

bool Searches::can_step(std::uint32_t triangle, std::uint32_t from, std::uint32_t to, const Searcher& searcher,
                        std::span<const Vec2> belts) const {
  const Marks& marks = mesh_.triangles[triangle].marks;
  if (marks.is_apron || is_wrong_way(belts, marks, mesh_.vertices[to] - mesh_.vertices[from]) ||
      (!searcher.takes_stairs && marks.zone >= 0 && has_steps(scenario_.levels, scenario_.zones[marks.zone].flight)))
    return false;
  const float too_narrow = searcher.too_narrow;
  bool fits = true;
  if (too_narrow > 0) {
    bottlenecks_.for_each_between(triangle, from, to, [&](std::uint32_t index) {
      const Bottleneck& gap = bottlenecks_[index];
      if (gap.width <= too_narrow && (gap.barrier < 0 || gates_.is_closed_barrier(gap.barrier))) fits = false;
    });
  }
  return fits && !gates_.is_closed_barrier(marks.barrier);
}

/// In metres. Even a stranger to a building knows that the way out is towards the ground.
float Searches::reluctance_to_cross(int seam) const {
  constexpr float wrong_way = 500;
  const auto height = [&](int index) {
    const Level& level = scenario_.levels[index];
    return std::abs(level.elevation + level.rise / 2);
  };
  const Seam& crossed = scenario_.levels.seams[seam];
  return scenario_.levels[crossed.other].is_flight() && height(crossed.other) > height(crossed.level) ? wrong_way : 0;
}

/// Sight is not enough: it passes through barriers, and through slits that nobody fits.
bool Searches::can_walk_straight(Vec2 from, Vec2 to) const {
  constexpr float step = 0.25F;     // m
  constexpr float brushing = 0.1F;  // m off the mesh, which people slide round
  const int steps = static_cast<int>(length(to - from) / step) + 1;
  int triangle = -1;
  for (int k = 1; k < steps; ++k) {
    const Vec2 p = from + (to - from) * (static_cast<float>(k) / static_cast<float>(steps));
    triangle = mesh_.nearest(p, brushing, triangle).spot.triangle;
    if (triangle < 0 || gates_.is_closed_barrier(mesh_.triangles[triangle].marks.barrier)) return false;
  }
  return site_.edges().in_sight(from, to);
}

/// Dijkstra's search along the sides of the mesh.
std::vector<std::uint32_t> Searches::path_to_unseen(const Searcher& searcher, const Memory& memory) const {
  constexpr float turning_round = 4;  // m that it counts for
  constexpr float whim = 6;           // m by which a lookout may seem further to one person than to another
  constexpr std::uint32_t none = ~std::uint32_t{0};
  struct Visit {
    float metres;
    std::uint32_t before;
  };
  std::unordered_map<std::uint32_t, Visit> visits;
  std::priority_queue<std::pair<float, std::uint32_t>, std::vector<std::pair<float, std::uint32_t>>, std::greater<>>
      open;
  const auto reach = [&](std::uint32_t vertex, Visit visit) {
    const auto [known, is_new] = visits.try_emplace(vertex, visit);
    if (!is_new && known->second.metres <= visit.metres) return;
    known->second = visit;
    open.emplace(visit.metres, vertex);
  };
  const Spot spot = mesh_.locate_near(searcher.position);
  if (!spot) return {};
  for (const std::uint32_t vertex : mesh_.triangles[spot.triangle].corners)
    reach(vertex, {length(mesh_.vertices[vertex] - searcher.position), none});

  const std::vector<Vec2> belts = links_.belts(gates_);
  std::pair best(std::numeric_limits<float>::max(), none);
  while (!open.empty() && open.top().first < best.first) {
    const auto [metres, vertex] = open.top();
    open.pop();
    if (metres > visits.at(vertex).metres) continue;
    if (is_lookout_[vertex] && !memory.has_seen(vertex)) {
      Random random(scenario_.simulation.seed, Stream::search, searcher.id, vertex);
      const float turn =
          (1 - dot(searcher.heading,
                   unit(site_.storeys().seen_from(searcher.position, mesh_.vertices[vertex]) - searcher.position))) /
          2;
      best = std::min(best, {metres + turn * turning_round + whim * static_cast<float>(random.uniform()), vertex});
    }
    for (const std::uint32_t t : mesh_.triangles_at_vertex[vertex]) {
      for (const std::uint32_t next : mesh_.triangles[t].corners) {
        if (next != vertex && can_step(t, vertex, next, searcher, belts))
          reach(next, {metres + length(mesh_.vertices[next] - mesh_.vertices[vertex]), vertex});
      }
    }
    for (const Storeys::Link& link : site_.storeys().links_from(vertex))
      reach(link.to, {metres + length(link.step) + reluctance_to_cross(link.seam), vertex});
  }
  std::vector<std::uint32_t> path;
  for (std::uint32_t vertex = best.second; vertex != none; vertex = visits.at(vertex).before) path.push_back(vertex);
  return path;
}

std::optional<Vec2> Searches::heading(const Searcher& searcher) {
  constexpr float aim_within = 6;  // m
  if (is_lookout_.empty()) return std::nullopt;
  Memory& memory = memory_of(searcher.id);
  std::vector<std::uint32_t>& path = memory.path;
  const Vec2 here = searcher.position;
  const auto place_of = [&](std::uint32_t vertex) { return site_.storeys().seen_from(here, mesh_.vertices[vertex]); };
  if (path.empty() || memory.has_seen(path[0]) || !can_walk_straight(here, place_of(path.back())))
    path = path_to_unseen(searcher, memory);
  if (path.empty()) {
    memory.seen.clear();
    return std::nullopt;
  }
  const auto is_passed = [&](Vec2 next, Vec2 after) {
    return length(next - here) < wall_standoff || (length(next - here) < aim_within && can_walk_straight(here, after));
  };
  while (path.size() > 1 && is_passed(place_of(path.back()), place_of(path[path.size() - 2]))) path.pop_back();
  return unit(place_of(path.back()) - here);
}

void Searches::serialise(Archive& archive) {
  std::vector<Memory> all;
  all.reserve(memories_.size());
  for (auto& [id, memory] : memories_) all.push_back(std::move(memory));
  archive(all);
  memories_.clear();
  for (Memory& memory : all) memories_[memory.id] = std::move(memory);
}

}  // namespace throng
