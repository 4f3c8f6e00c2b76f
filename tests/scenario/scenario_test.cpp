#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

using Catch::Contains;

constexpr const char* room = R"toml([geometry]
walkable = "POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))"
[[exit]]
name = "east"
area = "POLYGON ((19 4, 20 4, 20 6, 19 6, 19 4))"
[[population]]
count = 50
)toml";

std::string refusal_after(const char* from, const std::string& to) {
  return refusal(inputs_of(replace_all(room, from, to)));
}

Inputs at_start(const std::string& toml, Files files = {}) {
  return inputs_of("simulation.max_time = 0\n" + toml, std::move(files));
}

}  // namespace

TEST_CASE("Bad input is refused with file, line and cause", "[scenario]") {
  CHECK(refusal(inputs_of(room)).empty());
  CHECK(refusal_after("count ", "count\u00A0").empty());
  CHECK_THAT(refusal_after("count", "cuont"), Contains("test.toml:7") && Contains("did you mean 'count'"));
  CHECK_THAT(refusal_after("20 10, 0 10", "20 10, 0"), Contains("test.toml:2") && Contains("broken WKT"));
  CHECK_THAT(refusal_after("20 10, 0 10", "0 10, 20 10"), Contains("test.toml:2") && Contains("Self-intersection"));
  CHECK_THAT(refusal_after("19 4, 20 4, 20 6, 19 6, 19 4", "39 4, 40 4, 40 6"),
             Contains("test.toml:5") && Contains("off the walkable ground"));
  CHECK_THAT(refusal_after("50", "5000"), Contains("test.toml:7") && Contains("do not fit"));
  CHECK_THAT(refusal_after("50", "-1"), Contains("test.toml:7") && Contains("must be from 0"));
  CHECK_THAT(refusal_after("50", "1e12"), Contains("test.toml:7") && Contains("500000000"));
  CHECK_THAT(refusal_after("50", "50\nspeed = nan"), Contains("test.toml:8") && Contains("not nan"));
  CHECK_THAT(refusal_after("50", "50\nexit = 'eats'"), Contains("test.toml:8") && Contains("did you mean 'east'"));
  CHECK_THAT(refusal_after("50", "50\ndensity = 1"), Contains("not both"));
  CHECK_THAT(refusal_after("= 50", "50"), Contains("test.toml:7") && Contains("broken TOML"));
  CHECK_THAT(refusal_after("count = 50", "positions_file = 'none.csv'"),
             Contains("test.toml:7") && Contains("none.csv"));
}

TEST_CASE("People who cannot reach an exit are refused, unless they were to stand anywhere", "[scenario]") {
  const std::string split = replace_all(room, "[[exit]]", "obstacles = [" + box(9, 0, 9.02, 10) + "]\n[[exit]]");
  CHECK_THAT(refusal(inputs_of(split + "area = " + box(0, 0, 20, 10))),
             Contains("test.toml:8") && Contains("cannot reach an exit"));
  CHECK(Trial(at_start(split)).number("SELECT min(x_init) FROM civilian") > 9);
}

TEST_CASE("The usual slips of units are caught", "[scenario]") {
  CHECK_THAT(refusal_after("0 0, 20 0, 20 10, 0 10, 0 0", "11.5 48.1, 11.51 48.1, 11.51 48.11"), Contains("degrees"));
  const std::string drawing = "geometry.walkable = " + box(0, 0, 20000, 10000) +
                              "\nexit = [{ area = " + box(19000, 4000, 20000, 6000) +
                              " }]\npopulation = [{ count = 9 }]\n";
  CHECK_THAT(refusal(inputs_of(drawing)), Contains("millimetres"));
  CHECK(Trial(at_start(drawing + "geometry.units = 'mm'")).rows("SELECT value FROM metadata WHERE key = 'xmax'") ==
        "20\n");
}

TEST_CASE("--set changes keys, and its errors name it", "[scenario]") {
  Inputs inputs = at_start(room);
  inputs.overrides = {"population.1.density=0.5", "model.profile=laboratory", "exit.east.name=gate"};
  const Trial trial(inputs);
  CHECK(trial.summary.civilians == Approx(99).margin(1));
  CHECK(trial.rows("SELECT name FROM exit") == "gate\n");
  CHECK_THAT(trial.rows("SELECT value FROM metadata WHERE key = 'scenario'"), Contains("laboratory"));
  inputs.overrides = {"simulation.max_tim=3"};
  CHECK_THAT(refusal(inputs), Contains("--set") && Contains("max_time"));
}

TEST_CASE("Placement never overlaps bodies, even for populations that share ground", "[scenario]") {
  const int count = GENERATE(50, 800);
  const Trial trial(at_start(fmt::format("{}[[population]]\ncount = {}\n[[population]]\narea = {}\ndensity = "
                                         "5\n[[population]]\npositions_file = 'p.csv'",
                                         room, count, box(0, 0, 4, 4)),
                             {{"p.csv", "x,y\n10,5\n12.25,7.5"}}));
  CHECK(trial.summary.civilians == 50 + count + 80 + 2);
  CHECK(trial.number("SELECT count(*) FROM civilian AS a JOIN civilian AS b ON a.id < b.id WHERE (a.x_init - b.x_init) "
                     "* (a.x_init - b.x_init) + "
                     "(a.y_init - b.y_init) * (a.y_init - b.y_init) < (a.radius + b.radius - 0.003) * (a.radius + "
                     "b.radius - 0.003)") == 0);
  CHECK(trial.number("SELECT max(max(x_init, y_init)) FROM civilian WHERE population_id = 3") <= 4);
  CHECK(trial.rows("SELECT x_init, y_init FROM civilian ORDER BY id DESC LIMIT 1") == "12.25|7.5\n");
}

TEST_CASE("Rows of seats, and areas smaller than the lattice, can be filled", "[scenario]") {
  std::string seats;
  for (int row = 0; row < 12; ++row) seats += box(0, 0.5 + 0.8 * row, 18, 0.8 + 0.8 * row) + ",";
  const std::string stand = replace_all(room, "[[exit]]", "obstacles = [" + seats + "]\n[[exit]]");
  CHECK(Trial(inputs_of(replace_all(stand, "= 50", "= 300"))).summary.evacuated == 300);
  CHECK(Trial(at_start(replace_all(room, "= 50", "= 1\narea = " + box(5, 5, 5.02, 5.02))))
            .number("SELECT x_init FROM civilian") == Approx(5.01).margin(0.011));
}

TEST_CASE("Survey coordinates give the same evacuation as local ones", "[scenario]") {
  const auto shifted = [](double by) {
    return inputs_of(fmt::format("geometry.walkable = {}\nexit = [{{ area = {} }}]\npopulation = [{{ count = 60 }}]",
                                 box(by, by, by + 20, by + 10), box(by + 19, by, by + 20, by + 2)));
  };
  const Trial far(shifted(32e6));
  CHECK(far.rows("SELECT * FROM outcome") == Trial(shifted(0)).rows("SELECT * FROM outcome"));
  CHECK(far.number("SELECT min(x) FROM trajectory") > 32e6);
}

TEST_CASE("A site may be nearly all empty box", "[scenario]") {
  const Trial trial(
      inputs_of(fmt::format("geometry.walkable = [{}, {}]\nexit = [{{ edge = true }}]\npopulation = [{{ count = 40 }}]",
                            box(0, 0, 10, 10), box(19990, 19990, 20000, 20000))),
      Mode::macro_micro);
  CHECK(trial.summary.evacuated == 40);
  CHECK(trial.number("SELECT total(x_init > 100) FROM civilian") == Approx(20).margin(3));
}

TEST_CASE("A blank name gets the default", "[scenario]") {
  Inputs inputs = at_start(room);
  inputs.overrides.emplace_back("exit.name=''");
  CHECK(Trial(inputs).rows("SELECT name FROM exit") == "exit 1\n");
}

TEST_CASE("Delays may be log-normal", "[scenario]") {
  const Trial trial(
      at_start(replace_all(room, "50", "600\ndelay = { distribution = 'lognormal', mean = 60, sd = 30 }")));
  CHECK(trial.number("SELECT avg(start_time) FROM civilian") == Approx(60).margin(4));
  CHECK(trial.number("SELECT avg(start_time < 60) FROM civilian") == Approx(0.593).margin(0.05));
}

}  // namespace throng::test
