#include <catch2/catch.hpp>

#include "support/trial.hpp"

namespace throng::test {
namespace {

using Catch::Contains;

/// The mean number of Henein and White's 200 who remain, the injured included, and of the injured.
std::pair<double, double> remaining(Mode mode, const std::string& setting) {
  constexpr int seeds = 8;
  std::pair<double, double> mean;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Summary s = Trial(example("henein-white",
                                    {setting, "simulation.record_interval=0", fmt::format("simulation.seed={}", seed)}),
                            mode)
                          .summary;
    mean.first += static_cast<double>(200 - s.evacuated) / seeds;
    mean.second += static_cast<double>(s.injured) / seeds;
  }
  return mean;
}

double exited(int groups, double collaborators) {
  double sum = 0;
  for (int seed = 1; seed <= 4; ++seed) {
    const Inputs inputs = example("crespi-pavone", {fmt::format("colony.groups={}", groups),
                                                    fmt::format("colony.collaborators={}", collaborators),
                                                    fmt::format("simulation.seed={}", seed)});
    sum += static_cast<double>(Trial(inputs, Mode::colony).summary.evacuated) / 4;
  }
  return sum;
}

}  // namespace

TEST_CASE("The automaton reproduces Henein and White's room", "[models]") {
  CHECK(remaining(Mode::ca, "lattice.neighbourhood=5").first == Approx(75.3).margin(1.5 * 6.3));
  CHECK(remaining(Mode::ca, "lattice.k_n=0").first == Approx(55.1).margin(1.5 * 3.7));
  CHECK(remaining(Mode::ca, "lattice.k_n=0.5").first == Approx(28.7).margin(1.5 * 5.7));
  CHECK(remaining(Mode::ca_force, "lattice.k_n=0").second == 0);
  const auto [left, injured] = remaining(Mode::ca_force, "lattice.k_n=1");
  CHECK(left > 60);
  CHECK(injured == Approx(7.1).margin(4));
}

TEST_CASE("The nine-cell neighbourhood moves diagonally, and the dynamic field herds", "[models]") {
  const std::string diagonal =
      "SELECT count(*) FROM trajectory AS a JOIN trajectory AS b ON b.civilian_id = a.civilian_id AND b.frame = "
      "a.frame + 1 WHERE a.frame = 1 AND a.x != b.x AND a.y != b.y";
  CHECK(Trial(example("henein-white", {"lattice.neighbourhood=9"}), Mode::ca).number(diagonal) > 20);
  CHECK(Trial(example("henein-white"), Mode::ca).number(diagonal) == 0);
  CHECK(remaining(Mode::ca, "lattice.k_d=10").first > remaining(Mode::ca, "lattice.k_d=0").first + 20);
}

TEST_CASE("The static field goes round a thin wall, and holds over kilometres", "[models]") {
  const Trial trial(
      inputs_of(fmt::format("geometry = {{ walkable = {}, obstacles = [{}] }}\nexit = [{{ area = {} }}]\npopulation = "
                            "[{{ count = 5, area = {} }}]\nlattice.k_s = 100",
                            box(0, 0, 1500, 4), box(0, 1.98, 1490, 2.02), box(0, 2.1, 1, 4), box(0, 0, 5, 1.9))),
      Mode::ca);
  CHECK(trial.summary.evacuated == 5);
  CHECK(trial.summary.t50.value_or(0) == Approx(2980 / (0.4 / 0.3)).epsilon(0.02));
}

TEST_CASE("The lattice warns of what it closes or ignores", "[models]") {
  const Trial trial(
      inputs_of(fmt::format("simulation.max_time = 1\ngeometry.walkable = [{}, {}, 'POLYGON ((4 0.45, 11 7.45, 11 "
                            "8.07, 4 1.07))']\nexit = [{{ area = {} }}]\npopulation = [{{ count = 5, speed = 2 }}]",
                            box(0, 0, 5, 5), box(10, 5, 15, 10), box(14, 5, 15, 10))),
      Mode::ca);
  REQUIRE(trial.warnings.size() == 2);
  CHECK_THAT(trial.warnings[0], Contains("no meaning") && Contains("speed"));
  CHECK_THAT(trial.warnings[1], Contains("closes a passage"));
  CHECK(Trial(example("room"), Mode::ca).warnings.empty());
}

TEST_CASE("More groups get more out, and defectors alone get almost nobody out", "[models]") {
  CHECK(exited(50, 0.6) > exited(10, 0.6));
  CHECK(exited(10, 0.6) > exited(1, 0.6));
  CHECK(exited(10, 0) < 50);
}

TEST_CASE("A colony runs on an edge list", "[models]") {
  const Files files{{"e.csv", "Source;Target;Weight\nin;mid;0,5\nmid;out;2\nx;y;1"}};
  const std::string colony =
      "[colony]\nedges_file = 'e.csv'\nagents = 10\ngroups = 1\ncollaborators = 0.5\ndamage = 0\ntime_factor = "
      "10\nentrance = 'in'\n";
  const Trial trial(inputs_of(colony + "exit = 'out'", files), Mode::colony);
  CHECK(trial.rows("SELECT type, exited, mean_exit_time, mean_path_cost FROM colony_result") ==
        "all|10|25.0|2.5\ncollaborator|5|25.0|2.5\ndefector|5|25.0|2.5\n");
  CHECK_THAT(trial.warnings.at(0), Contains("2 vertices are dead ends, such as 'x'"));
  CHECK_THAT(refusal(inputs_of(colony + "exit = 'y'", files)), Contains("test.toml:9") && Contains("no path"));
}

}  // namespace throng::test
