#include <catch2/catch.hpp>
#include <sstream>

#include "base/resources.hpp"
#include "geometry/area_index.hpp"
#include "geometry/wkt.hpp"
#include "run/budget.hpp"
#include "support/layouts.hpp"

namespace throng::test {

TEST_CASE("Everyone is accounted for once, outside walls, and without jumps", "[properties]") {
  const auto [seed, mode] = GENERATE(table<int, Mode>({{1, Mode::macro_micro},
                                                       {2, Mode::macro_micro},
                                                       {101, Mode::macro_micro},
                                                       {102, Mode::macro_micro},
                                                       {4, Mode::micro},
                                                       {5, Mode::paged},
                                                       {6, Mode::ca}}));
  CAPTURE(seed);
  const Trial trial(random_layout(seed, 2500), mode);
  CHECK(trial.summary.evacuated == 2610);
  CHECK(trial.number("SELECT count(*) FROM outcome WHERE status = 'evacuated'") == 2610);
  CHECK(trial.rows("SELECT DISTINCT exit FROM outcome WHERE civilian_id <= 2500") == "east\n");
  CHECK(trial.rows("SELECT frame, count(*), count(DISTINCT civilian_id), total(state != 'dormant') FROM trajectory "
                   "GROUP BY frame") ==
        trial.rows("SELECT frame, inside, inside, awake + 0.0 FROM timeline WHERE inside > 0"));
  if (mode == Mode::macro_micro)
    CHECK(trial.number("SELECT count(*) FROM trajectory WHERE state = 'dormant'") > 10'000);

  const AreaIndex ground(read_wkt(trial.rows("SELECT wkt FROM geometry"), {}).polygons);
  std::istringstream rows(
      trial.rows("SELECT civilian_id || ' ' || x || ' ' || y FROM trajectory ORDER BY civilian_id, frame"));
  int in_walls = 0;
  double longest_step = 0;
  int last = 0;
  Point before;
  Point p;
  for (int id = 0; rows >> id >> p.x >> p.y; last = id, before = p) {
    in_walls += ground.contains(p) ? 0 : 1;
    if (id == last) longest_step = std::max(longest_step, length(p - before));
  }
  CHECK(last == 2610);
  CHECK(in_walls == 0);
  CHECK(longest_step < 3);
}

TEST_CASE("A resumed run is exactly an unbroken one", "[properties]") {
  const auto [seed, mode] = GENERATE(table<int, Mode>(
      {{7, Mode::macro_micro}, {107, Mode::macro_micro}, {7, Mode::micro}, {7, Mode::paged}, {7, Mode::ca_force}}));
  Inputs inputs = random_layout(seed, 2500);
  inputs.overrides = {"simulation.max_time=70"};
  const Trial whole(inputs, mode);
  if (mode == Mode::macro_micro) REQUIRE(whole.number("SELECT crowds FROM timeline WHERE frame = 23") > 0);
  CHECK(Trial(inputs, {.mode = mode, .threads = 1}, 23).fingerprint() == whole.fingerprint());
}

TEST_CASE("Late arrivals find their way over ground that routes had left out, and resume exactly", "[properties]") {
  // A fine mesh, so that solves stop short. The first people are all near the exit.
  const Inputs inputs =
      inputs_of(fmt::format(R"toml(
      model.cell_size = 1
      geometry.walkable = {}
      exit = [{{ area = {} }}]
      population = [{{ area = {}, count = 600 }}]
      source = [{{ area = {}, start = 70, count = 20, rate = 0.2, speed = 1.5 }}])toml",
                            box(0, 0, 400, 90), box(398, 43, 400, 47), box(375, 35, 395, 55), box(0, 43, 4, 47)));
  const Trial whole(inputs);
  CHECK(whole.summary.evacuated == 620);
  CHECK(whole.number("SELECT max(end_time - start_time) FROM civilian WHERE population_id = 2") < 1.1 * 398 / 1.5);
  CHECK(Trial(inputs, {.mode = Mode::micro, .threads = 1}, 97).fingerprint() == whole.fingerprint());
}

TEST_CASE("Measures agree with the trajectories, and need no recording", "[properties]") {
  Inputs inputs = random_layout(GENERATE(8, 108), 2800);
  const Trial trial(inputs, Mode::macro_micro);
  REQUIRE(trial.number("SELECT count(*) FROM trajectory WHERE state = 'dormant' AND x BETWEEN 24 AND 26") > 100);
  CHECK(trial.number("SELECT sum(forward - backward) FROM line_flow WHERE t <= 40") ==
        Approx(trial.number("SELECT total(x < 25) FROM trajectory WHERE frame = 0") -
               trial.number("SELECT total(x < 25) FROM trajectory WHERE frame = 40") -
               trial.number("SELECT count(*) FROM outcome WHERE exit = 'west' AND time <= 40"))
            .margin(2));
  CHECK(trial.number("SELECT sum(people) FROM area_density") ==
        Approx(trial.number("SELECT count(*) FROM trajectory WHERE x BETWEEN 20 AND 50 AND y BETWEEN 5 AND 15"))
            .epsilon(0.005));
  const std::string cells =
      "(SELECT count(*) / 4.0 AS density FROM trajectory WHERE x >= 62 AND x < 78 AND y >= 6 AND y < 24 "
      "GROUP BY frame, CAST(x / 2 AS INTEGER), CAST(y / 2 AS INTEGER))";
  const std::string measured = " FROM density_cell WHERE x BETWEEN 62 AND 78 AND y BETWEEN 6 AND 24";
  CHECK(trial.number("SELECT max(peak_density)" + measured) ==
        Approx(trial.number("SELECT max(density) FROM " + cells)).margin(0.26));
  CHECK(trial.number("SELECT sum(los_e + los_f)" + measured) ==
        Approx(trial.number("SELECT total(density >= 1.08) FROM " + cells)).epsilon(0.03));
  CHECK(trial.number("SELECT evacuated FROM evacuation_curve WHERE t = 60") ==
        trial.number("SELECT evacuated FROM timeline WHERE t = 60"));

  inputs.overrides = {"simulation.record_interval=0"};
  const Trial unrecorded(inputs, Mode::macro_micro);
  CHECK(unrecorded.number("SELECT count(*) FROM trajectory") == 0);
  for (const std::string table : {"outcome", "line_flow", "area_density", "density_cell"})
    CHECK((unrecorded.rows("SELECT * FROM " + table) == trial.rows("SELECT * FROM " + table)));
}

TEST_CASE("The worst jam is at the door", "[properties]") {
  const Trial trial(example("room"));
  CHECK(trial.number("SELECT abs(x - 38) + abs(y - 9.5) FROM jam WHERE rank = 1") < 3);
  CHECK(trial.number("SELECT duration FROM jam WHERE rank = 1") > 50);
}

TEST_CASE("Trajectories are found by index, for those still dormant too", "[properties]") {
  const Trial trial(example("hall-20k", {"simulation.max_time=5"}), Mode::macro_micro);
  for (const std::string filter : {"civilian_id = 7", "frame = 3", "t = 3"}) {
    CHECK_THAT(trial.rows("EXPLAIN QUERY PLAN SELECT * FROM trajectory WHERE " + filter),
               !Catch::Matches(R"([\s\S]*(SCAN [kscpfgb]\b|AUTOMATIC)[\s\S]*)"));
  }
  CHECK(trial.number("SELECT count(*) FROM trajectory WHERE frame = 5") == 20000);
  CHECK(trial.number("SELECT max(abs(x - x_init) + abs(y - y_init)) FROM trajectory JOIN civilian ON id = civilian_id "
                     "WHERE frame = 0") < 0.03);
  CHECK(trial.number("SELECT sum(is_boundary) FROM civilian") ==
        trial.number("SELECT boundary FROM timeline WHERE frame = 5"));
  CHECK(trial.number("SELECT sum(size) FROM crowd_history WHERE frame = 5") ==
        trial.number("SELECT count(crowd_id) FROM civilian"));
  CHECK(trial.summary.stragglers.size() == 5);
}

TEST_CASE("People who wait are dormant until they are due", "[properties]") {
  const Trial trial(example("hall-20k", {"simulation.max_time=100", "population.delay={ min = 90, max = 400 }"}),
                    Mode::macro_micro);
  CHECK(trial.summary.awake_share < 0.02);
  CHECK(trial.number("SELECT count(*) FROM civilian WHERE start_time < 100 AND dormant_since IS NOT NULL") == 0);
}

TEST_CASE("Fewer may be awake once the process nears its promise, and not before", "[properties]") {
  Gauge roomy({.most_awake = 1000, .promised = 100 * resident_bytes()});
  Gauge tight({.most_awake = 1000, .promised = resident_bytes()});
  roomy.read(800);
  tight.read(800);
  CHECK(roomy.most_awake() == 1000);
  CHECK(tight.most_awake() == 700);
}

TEST_CASE("With no tolerance nobody sleeps", "[properties]") {
  const Trial trial(example("hall-20k", {"simulation.max_time=5", "model.tolerance=0"}), Mode::macro_micro);
  CHECK(trial.number("SELECT max(crowds) FROM timeline") == 0);
  CHECK(trial.summary.awake_share == Approx(0.4));
}

TEST_CASE("Paging changes the outcome little", "[properties]") {
  const Inputs inputs = random_layout(9, 1500);
  CHECK(Trial(inputs, Mode::paged).summary.t90.value_or(0) ==
        Approx(Trial(inputs).summary.t90.value_or(1)).epsilon(0.02));
}

TEST_CASE("Every force law empties a room", "[properties]") {
  const std::string law = GENERATE("bansal", "helbing", "heuristic");
  const Trial trial(example("room", {"model.force=" + law, "population.count=60", "simulation.max_time=200"}));
  CHECK(trial.summary.evacuated == 60);
  CHECK(trial.summary.t50.value_or(0) == Approx(30).margin(10));
}

}  // namespace throng::test
