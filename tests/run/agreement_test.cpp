// Macro-micro against micro, where crowds once gave the wrong answer.
#include <catch2/catch.hpp>

#include "store/agreement.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

/// Frames half a second apart halve the cycle.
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
      fmt::format("geometry.walkable = {}\nexit = [{{ area = {} }}]\npopulation = [{{ area = {}, density = 1.4 }}]",
                  box(0, 0, 500, 30), box(498, 0, 500, 30), box(0, 0, 80, 30)));
  const Summary micro = Trial(inputs).summary;
  const Summary macro = Trial(inputs, Mode::macro_micro).summary;
  REQUIRE(macro.awake_share < 0.4);
  CHECK(macro.t90.value_or(0) == Approx(micro.t90.value_or(1)).epsilon(0.07));
  CHECK(macro.last_out.value_or(0) == Approx(micro.last_out.value_or(1)).epsilon(0.1));
}

TEST_CASE("In a large queue each person's time, and the peak density, are near micro's", "[agreement]") {
  const Inputs inputs =
      inputs_of(fmt::format("simulation.record_interval = 20\ngeometry.walkable = [{}, {}]\nexit = [{{ area = {} }}]\n"
                            "population = [{{ area = {}, count = 6000 }}]",
                            box(0, 0, 130, 24), box(130, 7, 140, 17), box(138, 7, 140, 17), box(0, 0, 120, 24)));
  const Trial micro(inputs);
  const Trial macro(inputs, Mode::macro_micro);
  const Agreement agreement = agreement_of(micro.path(), macro.path());
  CHECK(macro.number("SELECT avg(state = 'dormant') FROM trajectory") > 0.6);
  CHECK(agreement.person_median.value_or(1) < 0.11);  // chance alone gives 0.04 here
  CHECK(agreement.person_median.value_or(0) > 0);
  CHECK(std::abs(agreement.peak_density.value_or(1)) < 0.15);
  CHECK(macro.number("WITH p AS MATERIALIZED (SELECT civilian_id AS id, x, y, CAST(x AS INTEGER) AS strip FROM "
                     "trajectory WHERE frame = 8) "
                     "SELECT 1.0 * count(DISTINCT a.id) / (SELECT count(*) FROM p) FROM p AS a JOIN p AS b "
                     "ON b.strip IN (a.strip - 1, a.strip, a.strip + 1) AND a.id != b.id AND (a.x - b.x) * (a.x - b.x) "
                     "+ (a.y - b.y) * (a.y - b.y) < 0.04") < 0.05);
}

TEST_CASE("What happens elsewhere does not change how people move", "[agreement]") {
  const std::string hall = fmt::format(
      "simulation.max_time = 30\nmodel.routing = 'shortest'\ngeometry.walkable = [{}, {}]\nexit = [{{ name = 'a', area "
      "= {} }}, {{ name = 'b', area = {} }}]\n",
      box(0, 0, 90, 30), box(0, 200, 20, 210), box(88, 10, 90, 20), box(19, 200, 20, 210));
  const auto with = [&](const std::string& far_off) {
    const Trial trial(
        inputs_of(hall + fmt::format("population = [{{ area = {}, count = 2800 }}, {{ area = {}, count = 5{}",
                                     box(0, 0, 35, 30), box(0, 200, 5, 210), far_off)),
        Mode::macro_micro);
    REQUIRE(trial.number("SELECT max(crowds) FROM timeline") > 5);
    return trial.rows(
        "SELECT x, y, state FROM trajectory WHERE frame = 30 AND civilian_id <= 2800 ORDER BY civilian_id");
  };
  CHECK((with(" }]") ==
         with(fmt::format(", exit = 'b', delay = 9 }}]\nhazard = [{{ area = {}, times = [0], smoke = [1] }}]",
                          box(0, 200, 20, 210)))));
}

}  // namespace throng::test
