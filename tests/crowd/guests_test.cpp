// Free walkers who stride among a crowd's people.
#include "crowd/guests.hpp"

#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "store/run_file.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

/// A stream, with slow people (population 2) in its front half.
Inputs street() {
  return inputs_of(fmt::format(R"toml(
      simulation.max_time = 60
      geometry.walkable = {}
      exit = [{{ area = {} }}]
      population = [{{ area = {}, density = 0.6, speed = 1.3 }}, {{ area = {}, count = 60, speed = 0.6 }}])toml",
                               box(0, 0, 300, 20), box(298, 0, 300, 20), box(0, 0, 120, 20), box(80, 0, 120, 20)));
}

}  // namespace

TEST_CASE("Slow people in a crowd take a step a second, at their own pace", "[guests]") {
  const Trial trial(street(), Mode::macro_micro);
  const double free_seconds = trial.number("SELECT total(awake - boundary) FROM timeline WHERE frame < 60");
  const double boundary_seconds = trial.number("SELECT total(boundary) FROM timeline WHERE frame < 60");
  CHECK(static_cast<double>(trial.summary.agent_steps) < boundary_seconds + 5 * free_seconds);
  // `civilian` has their last places too.
  const char* progress = "SELECT avg(x_rel - x_init) FROM civilian WHERE population_id = 2 AND crowd_id IS NULL";
  CHECK(trial.number(progress) == Approx(Trial(street()).number(progress)).epsilon(0.05));
  CHECK(trial.number("SELECT count(*) FROM trajectory WHERE frame = 60") == trial.summary.inside);
}

TEST_CASE("Guests resume exactly", "[guests]") {
  CHECK(Trial(street(), {.mode = Mode::macro_micro, .threads = 1}, 14).fingerprint() ==
        Trial(street(), Mode::macro_micro).fingerprint());
}

TEST_CASE("Guests return to the pool when it has no room for them, or they may not stride", "[guests]") {
  const bool is_full = GENERATE(false, true);
  RunFile file("", false, {});
  PhaseClock phases;
  WalkerPool pool(file.chunks(), phases, {.capacity = 3});
  const Mesh mesh;
  Guests guests(mesh, pool);
  guests.allow(true);
  while (guests.has_room()) guests.add({});
  guests.close_ranks();
  guests.allow(true);
  REQUIRE(guests.all().size() == 3);
  if (is_full) pool.add({});
  guests.allow(is_full);
  std::size_t in_pool = 0;
  pool.read([&](std::span<const Walker> walkers) { in_pool += walkers.size(); });
  CHECK(guests.all().empty());
  CHECK(in_pool == (is_full ? 4 : 3));
}

}  // namespace throng::test
