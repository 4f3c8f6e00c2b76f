// The indexes of people and of walls, against plain searches.
#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "motion/strips.hpp"
#include "site/edges.hpp"

namespace throng::test {
namespace {

Vec2 anywhere(Random& random, double width, double height) {
  return to_vec2({random.uniform(0, width), random.uniform(0, height)});
}

int times_in(const std::array<Pack::Run, 3>& runs, std::uint32_t slot) {
  return static_cast<int>(
      std::count_if(runs.begin(), runs.end(), [&](Pack::Run run) { return run.begin <= slot && slot < run.end; }));
}

Edges random_walls(Random& random) {
  const Vec2 extent{200, 200};
  TileIndex grid(extent, 4);
  for (int y = 0; y < 50; ++y) {
    for (int x = 0; x < 50; ++x) grid.find_or_add({x, y});
  }
  std::vector<Edge> walls(300);
  for (Edge& wall : walls) {
    wall = {Vec2{50, 50} + anywhere(random, 100, 100), to_vec2(turned(Point{1, 0}, random.uniform(0, 7))),
            static_cast<float>(random.uniform(0.1, 40))};
  }
  return {walls, grid, extent};
}

}  // namespace

TEST_CASE("A pack meets everyone within reach of it, once", "[neighbours]") {
  constexpr float reach = 1.3F;
  // From strips with many packs to packs with many strips.
  const auto [width, height] = GENERATE(table<double, double>({{40, 3}, {15, 15}, {2, 150}, {80, 80}}));
  Random random(1, Stream::slots, 0);
  std::vector<Walker> walkers(500);
  for (Walker& walker : walkers) walker.position = anywhere(random, width, height);
  const Workers workers;
  Strips strips(workers);
  strips.build(walkers, reach);
  const auto position_in = [&](std::uint32_t slot) { return walkers[strips.walker_in()[slot]].position; };
  int pairs = 0;
  int faults = 0;
  for (std::uint32_t slot = 0; slot < walkers.size(); ++slot) {
    const auto near_point = strips.near(position_in(slot));
    for (std::uint32_t other = 0; other < walkers.size(); ++other) {
      if (length(position_in(other) - position_in(slot)) > reach - 0.06F) continue;  // x is rounded to columns
      ++pairs;
      faults +=
          times_in(strips.packs()[slot / strips.width()].near, other) != 1 || times_in(near_point, other) != 1 ? 1 : 0;
    }
  }
  CHECK(pairs > 600);
  CHECK(faults == 0);
}

TEST_CASE("Each edge in a box is found once", "[neighbours]") {
  std::vector<Edge> found;
  Random random(2, Stream::slots, 0);
  const Edges edges = random_walls(random);
  for (int i = 0; i < 50; ++i) {
    const Box2 box = Box2::of(std::array{anywhere(random, 200, 200), anywhere(random, 200, 200)}).grown(5);

    edges.find_in(box, found);
    CHECK(std::ssize(found) == std::count_if(edges.all().begin(), edges.all().end(),
                                             [&](const Edge& edge) { return edge.box().overlaps(box); }));
  }
}

TEST_CASE("A way is called clear only if no edge is near it", "[neighbours]") {
  constexpr float margin = 0.2F;
  Random random(3, Stream::slots, 0);
  const Edges edges = random_walls(random);
  int clear = 0;
  float least_gap = 1;
  for (int i = 0; i < 1000; ++i) {
    const Vec2 from = Vec2{50, 50} + anywhere(random, 100, 100);
    const Vec2 way = anywhere(random, 4, 4) - Vec2{2, 2};
    if (!edges.is_clear_way(from, from + way, margin)) continue;
    ++clear;
    for (int tenths = 0; tenths <= 10; ++tenths) {
      const Vec2 p = from + way * (static_cast<float>(tenths) / 10);
      for (const Edge& edge : edges.all()) least_gap = std::min(least_gap, length(edge.nearest(p) - p));
    }
  }
  CHECK(clear > 300);
  CHECK(least_gap > margin - 1e-3);
}

}  // namespace throng::test
