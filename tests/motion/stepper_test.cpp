#include "motion/stepper.hpp"

#include <catch2/catch.hpp>

#include "support/ground.hpp"

namespace throng::test {
namespace {

void walk(Ground& ground, std::span<Walker> walkers, int seconds, bool is_hastened) {
  Stepper stepper(ground.world, is_hastened);
  for (int i = 0; i < seconds; ++i, ground.world.clock.tick()) stepper.step(walkers, walkers.size(), {});
}

}  // namespace

TEST_CASE("Someone woken too near a wall, or in it, walks on", "[stepper]") {
  Ground ground;
  std::vector<Walker> walkers{ground.walker(ground.at(50, GENERATE(0.05, -0.6)))};
  walk(ground, walkers, 10, GENERATE(false, true));
  CHECK(walkers[0].position.x > ground.at(57, 0).x);
  CHECK(walkers[0].position.y > ground.at(57, 0).y);
}

TEST_CASE("Someone whose heading has caught them in a corner does not stay there", "[stepper]") {
  Ground ground;
  std::vector<Walker> walkers{ground.walker(ground.at(0.2, 0.2))};
  walkers[0].intent.route = Intent::lost;  // so that the heading stays
  walkers[0].heading = unit(Vec2{-1, -1});
  float furthest = 0;
  for (int second = 0; second < 30; ++second) {
    walk(ground, walkers, 1, false);
    furthest = std::max(furthest, length(walkers[0].position - ground.at(0.2, 0.2)));
  }
  CHECK(furthest > 0.2);
}

TEST_CASE("A long step does not cross a thin wall", "[stepper]") {
  Ground ground("geometry.obstacles = [" + box(60, 5, 60.02, 95) + "]");
  std::vector<Walker> walkers;
  for (int i = 0; i < 20; ++i) {
    Walker& walker = walkers.emplace_back(ground.walker(ground.at(55 + 0.07 * i, 20 + 3 * i)));
    walker.intent.route = Intent::lost;  // so that the heading stays
  }
  walk(ground, walkers, 5, true);
  for (const Walker& walker : walkers) CHECK(walker.position.x == Approx(ground.at(59.7, 0).x).margin(0.15));
}

TEST_CASE("The passive are felt, and keep their velocity", "[stepper]") {
  Ground ground;
  std::vector<Walker> walkers{ground.walker(ground.at(50, 50)), ground.walker(ground.at(50.6, 50))};
  walkers[1].velocity = {0.2F, 0};
  Stepper(ground.world, true).step(walkers, 1, {});
  CHECK(walkers[0].density > 0.4);
  CHECK(length(walkers[1].position - ground.at(50.8, 50)) < 1e-3);
}

}  // namespace throng::test
