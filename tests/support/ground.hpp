#pragma once

#include "motion/walker.hpp"
#include "scenario/reader.hpp"
#include "support/trial.hpp"
#include "world/world.hpp"

namespace throng::test {

/// A field of 200 by 100 m whose east side is the exit, for tests that make their own people.
class Ground {
 public:
  explicit Ground(const std::string& more = "")
      : document_(inputs_of(
            fmt::format("geometry.walkable = {}\nexit = [{{ area = {} }}]\npopulation = [{{ count = 1 }}]\n{}",
                        box(0, 0, 200, 100), box(198, 0, 200, 100), more))),
        world(read_scenario(document_, workers_), workers_) {
    world.clock = Clock(1, 1);
    world.routes.solve_if_new();
  }

  Vec2 at(double x, double y) const { return world.site.to_local(Point{x, y}); }
  /// Someone who heads east, and feels 2 persons/m2.
  Walker walker(Vec2 position) {
    Walker made = Walker::of({.id = ++people, .speed = 1.3F, .group_speed = 1.3F, .radius = 0.2F}, position, {});
    made.heading = {1, 0};
    made.density = 2;
    made.triangle = world.site.mesh().locate(position).triangle;
    return made;
  }

 private:
  Workers workers_;
  Document document_;

 public:
  World world;
  std::uint32_t people = 0;
};

}  // namespace throng::test
