#include <catch2/catch.hpp>

#include "support/layouts.hpp"

namespace throng::test {

TEST_CASE("One thread and four agree exactly", "[threads]") {
  const auto [seed, mode] = GENERATE(
      table<int, Mode>({{1, Mode::micro}, {2, Mode::macro_micro}, {103, Mode::macro_micro}, {4, Mode::paged}}));
  Inputs inputs = random_layout(seed, 3300);
  inputs.overrides = {"simulation.max_time=40", "model.tolerance=0.5"};
  const Trial alone(inputs, {.mode = mode, .threads = 1});
  REQUIRE(alone.number("SELECT max(awake) FROM timeline") > 1100);  // or there is too little work to share
  if (mode == Mode::macro_micro) REQUIRE(alone.number("SELECT max(crowds) FROM timeline") > 10);
  CHECK(alone.fingerprint() == Trial(inputs, {.mode = mode, .threads = 4}).fingerprint());
  inputs.overrides.emplace_back("simulation.seed=99");
  CHECK(alone.fingerprint() != Trial(inputs, mode).fingerprint());
}

}  // namespace throng::test
