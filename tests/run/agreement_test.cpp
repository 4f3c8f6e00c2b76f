// Macro-micro against micro, where crowds once gave the wrong answer.
#include <catch2/catch.hpp>

#include "support/trial.hpp"

namespace throng::test {
namespace {

/// Frames half a second apart keep boundary agents from striding.
void check_agreement(const std::string& scenario, double within) {
  const Inputs inputs = inputs_of(fmt::format("simulation.record_interval = {}\n{}", GENERATE(0.0, 0.5), scenario));
  const Summary micro = Trial(inputs).summary;
  const Summary macro = Trial(inputs, Mode::macro_micro).summary;
  REQUIRE(macro.awake_share < 0.6);
  CHECK(macro.inside == 0);
  CHECK(macro.t50.value_or(0) == Approx(micro.t50.value_or(1)).epsilon(within));
  CHECK(macro.t90.value_or(0) == Approx(micro.t90.value_or(1)).epsilon(within));
}

}  // namespace

TEST_CASE("A large queue keeps a narrow gate busy", "[agreement]") {
  check_agreement(fmt::format("geometry.walkable = [{}, {}]\nexit = [{{ area = {} }}]\n"
                              "population = [{{ area = {}, count = 4000 }}]",
                              box(0, 0, 60, 50), box(60, 22, 70, 28), box(68, 22, 70, 28), box(0, 0, 50, 50)),
                  0.05);
}

TEST_CASE("A jam in a narrow path drains once it is free to", "[agreement]") {
  check_agreement(fmt::format(R"toml(
      simulation.max_time = 1500
      geometry.walkable = {}
      exit = [{{ area = {} }}]
      barrier = [{{ name = 'gate', area = {}, closed = true }}]
      event = [{{ time = 200, open = 'gate' }}]
      population = [{{ area = {}, density = 2.5 }}])toml",
                              box(0, 0, 150, 2.5), box(148, 0, 150, 2.5), box(120, 0, 121, 2.5), box(0, 0, 110, 2.5)),
                  0.1);
}

TEST_CASE("A stream does not stride through a narrow exit", "[agreement]") {
  check_agreement(fmt::format("geometry.walkable = [{}, {}]\nexit = [{{ area = {} }}]\n"
                              "population = [{{ area = {}, density = 0.6 }}]",
                              box(0, 0, 400, 4), box(400, 1.2, 401, 2.8), box(400.2, 1.2, 401, 2.8), box(0, 0, 370, 4)),
                  0.05);
}

TEST_CASE("A group that walks far leaves its slowest behind", "[agreement]") {
  const Inputs inputs = inputs_of(
      fmt::format("geometry.walkable = {}\nexit = [{{ area = {} }}]\npopulation = [{{ area = {}, density = 0.7 }}]",
                  box(0, 0, 500, 30), box(498, 0, 500, 30), box(0, 0, 80, 30)));
  const Summary micro = Trial(inputs).summary;
  const Summary macro = Trial(inputs, Mode::macro_micro).summary;
  REQUIRE(macro.awake_share < 0.4);
  CHECK(macro.t90.value_or(0) == Approx(micro.t90.value_or(1)).epsilon(0.07));
  CHECK(macro.last_out.value_or(0) == Approx(micro.last_out.value_or(1)).epsilon(0.1));
}

TEST_CASE("Boundary agents stride only when everyone goes one way", "[agreement]") {
  const auto steps_per_agent_second = [](const std::string& setting) {
    const Trial trial(example("hall-20k", {"simulation.max_time=4", setting}), Mode::macro_micro);
    return static_cast<double>(trial.summary.agent_steps) / trial.number("SELECT 4 * awake FROM timeline WHERE t = 2");
  };
  CHECK(steps_per_agent_second("simulation.seed=1") < 3);
  CHECK(steps_per_agent_second("injury.crush=true") == Approx(10).epsilon(0.1));
}

}  // namespace throng::test
