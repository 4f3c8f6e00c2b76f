#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "support/trial.hpp"

namespace throng::test {
namespace {

using Catch::Contains;

/// Two floors of 20 by 10 m, and a flight that goes down eastwards from x = 10 to 16. The exit is in the west.
std::string two_floors(const std::string& stair_keys, const std::string& rest) {
  return fmt::format(R"toml(
      simulation.max_time = 900
      geometry.walkable = {0}
      level = [{{ name = "first", elevation = 3.5, walkable = {0} }}]
      [[stair]]
      name = "north"
      top = {{ level = "first", line = "LINESTRING (10 3, 10 5)" }}
      bottom = {{ line = "LINESTRING (16 3, 16 5)" }}
      {1}
      [[exit]]
      name = "west"
      line = "LINESTRING (0 3, 0 7)"
      {2})toml",
                     box(0, 0, 20, 10), stair_keys, rest);
}

std::string upstairs(int count, const std::string& keys = "") {
  return fmt::format("[[population]]\nlevel = \"first\"\ncount = {}\n{}\n", count, keys);
}

const std::string lift =
    fmt::format("[[lift]]\nname = \"car\"\narea = {}\ndoor = \"LINESTRING (4.2 10, 5.3 10)\"\n", box(4, 10, 5.5, 12));

/// Three floors over the ground with a dog-leg stair, written once.
std::string tower(const std::string& people) {
  return fmt::format(R"toml(
      simulation.max_time = 1200
      geometry.walkable = {0}
      exit = [{{ name = "out", line = "LINESTRING (30 -2, 30 2)" }}]
      [[level]]
      repeat = {{ from = 1, to = 3, height = 3 }}
      name = "floor {{n}}"
      elevation = 3
      walkable = {0}
      [[level]]
      repeat = {{ from = 1, to = 3, height = 3 }}
      name = "landing {{n}}"
      elevation = 1.5
      walkable = {1}
      [[stair]]
      repeat = {{ from = 1, to = 3 }}
      top = {{ level = "floor {{n}}", line = "LINESTRING (0 0, 0 2)" }}
      bottom = {{ level = "landing {{n}}", line = "LINESTRING (-2.5 0, -2.5 2)" }}
      [[stair]]
      repeat = {{ from = 1, to = 3 }}
      top = {{ level = "landing {{n}}", line = "LINESTRING (-2.5 2, -2.5 4)" }}
      bottom = {{ level = "floor {{n-1}}", line = "LINESTRING (0 2, 0 4)" }}
      [[population]]
      {2})toml",
                     box(0, -8, 30, 12), box(-4.5, 0, -2.5, 4), people);
}

/// The longest move from one frame to the next, in plan or in height.
double longest_move(const Trial& trial) {
  return trial.number(R"(
      SELECT max(max(abs(dx), abs(dy), abs(dz))) FROM (
        SELECT x - lag(x) OVER path AS dx, y - lag(y) OVER path AS dy, z - lag(z) OVER path AS dz
        FROM trajectory_3d WINDOW path AS (PARTITION BY civilian_id ORDER BY frame)))");
}

}  // namespace

TEST_CASE("People go down a stair, and the database says where they are", "[storeys]") {
  const Mode mode = GENERATE(Mode::micro, Mode::macro_micro, Mode::paged);
  const Trial trial(inputs_of(two_floors("", upstairs(60) + R"toml(
      [[measure_line]]
      name = "foot"
      line = "LINESTRING (16 3, 16 5)"
      [[measure_line]]
      name = "second step"
      level = "north"
      line = "LINESTRING (10.5 3, 10.5 5)")toml")),
                    mode);
  CHECK(trial.warnings.empty());
  CHECK(trial.summary.evacuated == 60);
  CHECK(trial.number(
            "SELECT count(*) FROM level WHERE (name, kind) IN (VALUES ('first', 'floor'), ('north', 'stair'))") == 2);
  CHECK(trial.number("SELECT count(*) FROM trajectory_3d WHERE frame = 0 AND level = 'first' AND z = 3.5") == 60);
  CHECK(trial.number("SELECT count(*) FROM civilian_level WHERE level = 'first'") == 60);
  CHECK(trial.number("SELECT max(abs(z - 3.5 * (16 - x) / 6)) FROM trajectory_3d WHERE level = 'north'") < 0.02);
  CHECK(
      trial.number("SELECT count(*) FROM trajectory_3d WHERE (level = 'north') != (abs(x - 13) < 3 AND abs(y - 4) < 1) "
                   "AND abs(abs(x - 13) - 3) > 0.03") == 0);
  CHECK(trial.number("SELECT max(max(y_init, y_rel)) FROM civilian") < 10);
  CHECK(longest_move(trial) < 2.3);
  for (const std::string line : {"foot", "second step"})
    CHECK(std::abs(trial.number("SELECT sum(forward - backward) FROM line_flow WHERE line = '" + line + "'")) == 60);
}

TEST_CASE("People on different levels do not feel each other, nor each other's smoke", "[storeys]") {
  const std::string walker = fmt::format("[[population]]\narea = {}\ncount = 1\nspeed = 1\n", box(8, 7, 9, 8));
  const Trial alone(inputs_of(two_floors("", walker)));
  const Trial under_a_crowd(inputs_of(two_floors(
      "", walker + upstairs(400, "delay = 1000") +
              fmt::format("[[hazard]]\nlevel = \"first\"\narea = {}\nsmoke = 5\nco = 100", box(-50, -50, 90, 90)))));
  const std::string time = "SELECT time FROM outcome WHERE civilian_id = 1";
  CHECK(under_a_crowd.number(time) == Approx(alone.number(time)).margin(0.3));
  CHECK(under_a_crowd.number("SELECT dose FROM civilian WHERE id = 1") == 0);
  CHECK(under_a_crowd.number("SELECT min(dose) FROM civilian WHERE id > 1") > 0);
}

TEST_CASE("A tower's run depends on neither threads nor checkpoints, and crowds sleep upstairs", "[storeys]") {
  const Inputs inputs =
      inputs_of(tower(fmt::format("level = \"floor 3\"\ncount = 300\narea = {}\ndelay = 20", box(16, -6, 28, 6))));
  const Mode mode = GENERATE(Mode::macro_micro, Mode::paged);
  const Trial whole(inputs, mode);
  CHECK(whole.warnings.empty());
  CHECK(whole.summary.evacuated == 300);
  CHECK(whole.number("SELECT count(DISTINCT level) FROM trajectory_3d WHERE civilian_id = 7") >= 10);
  CHECK(whole.number("SELECT max(y) FROM trajectory") < 12);
  CHECK(longest_move(whole) < 2.3);
  if (mode == Mode::macro_micro)
    CHECK(whole.number("SELECT count(*) FROM trajectory_3d WHERE frame = 5 AND state = 'dormant' AND z = 9") > 100);
  CHECK(Trial(inputs, {.mode = mode, .threads = 3}, 150).fingerprint() == whole.fingerprint());
}

TEST_CASE("Strangers find their way down, and so does a rescuer", "[storeys]") {
  const Trial trial(
      inputs_of(tower("level = \"floor 2\"\ncount = 8\nknows = []\n") +
                "[[rescuer]]\nlevel = \"floor 1\"\nposition = \"POINT (20 10)\"\nlead = true\nrange = 1"));
  CHECK(trial.summary.evacuated == 8);
  CHECK(trial.number("SELECT count(*) FROM event WHERE kind = 'rescuer left'") == 1);
  CHECK(trial.number("SELECT count(DISTINCT level) FROM rescuer_track_3d") >= 4);
}

TEST_CASE("A queue at one stair sends people to another", "[storeys]") {
  const std::string scenario = two_floors("", upstairs(300, "area = " + box(0, 0, 9, 10)) + R"toml(
      [[stair]]
      name = "far"
      top = { level = "first", line = "LINESTRING (20 7, 20 9)" }
      bottom = { level = "yard", line = "LINESTRING (26 7, 26 9)" }
      [[exit]]
      name = "yard"
      level = "yard"
      line = "LINESTRING (50 6, 50 10)")toml");
  Inputs inputs = inputs_of(scenario);
  inputs.files["test.toml"].insert(
      scenario.find("level = [") + 9,
      fmt::format("{{ name = \"yard\", elevation = 0, walkable = {} }}, ", box(26, 5, 50, 11)));
  CHECK(Trial(inputs).at_exit("yard") > 90);
  inputs.overrides = {"model.routing=shortest"};
  CHECK(Trial(inputs).at_exit("yard") < 30);
}

TEST_CASE("Steps within one level slow people, and are entered only at their ends", "[storeys]") {
  const Trial trial(
      inputs_of(fmt::format(R"toml(
      geometry.walkable = {}
      stair = [{{ bottom.line = "LINESTRING (5 0, 5 2)", top.line = "LINESTRING (15 0, 15 2)", rise = 5 }}]
      exit = [{{ area = {} }}]
      population = [{{ area = {}, count = 1, speed = 1.34 }}, {{ area = {}, count = 1, speed = 1.34 }}])toml",
                            box(0, 0, 20, 4), box(19, 0, 20, 4), box(9, 0.5, 9.5, 1.5), box(6, 2.5, 7, 3.5))));
  const std::string speed =
      "SELECT (max(x) - min(x)) / (max(t) - min(t)) FROM trajectory WHERE x BETWEEN 10 AND 15 AND civilian_id = ";
  CHECK(trial.number(speed + "1") == Approx(0.61).margin(0.02));
  CHECK(trial.number(speed + "2") == Approx(1.34).margin(0.05));
  CHECK(trial.number("SELECT max(z) FROM trajectory_3d") > 4.5);
}

TEST_CASE("An escalator carries people one way at its capacity, and is a stair once stopped", "[storeys]") {
  const Mode mode = GENERATE(Mode::micro, Mode::macro_micro);
  const Trial down(inputs_of(two_floors("kind = \"escalator\"\ndirection = \"down\"\ncapacity = 0.5", upstairs(40))),
                   mode);
  CHECK(down.number("SELECT 39 / (max(t) - min(t)) FROM (SELECT min(t) AS t FROM trajectory_3d WHERE level = 'north' "
                    "GROUP BY civilian_id)") == Approx(0.5).margin(0.03));
  CHECK(down.number("SELECT count(*) / 40.0 FROM trajectory_3d WHERE level = 'north'") ==
        Approx(std::hypot(6, 3.5) / 0.5).margin(1));

  const std::string up = two_floors("kind = \"escalator\"", upstairs(20));
  CHECK_THAT(refusal(inputs_of(up)), Contains("20 of 'population 1' have no way out") && Contains("on 'first'"));
  const Trial stopped(inputs_of(up + "[[event]]\ntime = 40\nstop = \"north\""), mode);
  CHECK(stopped.summary.evacuated == 20);
  CHECK(stopped.number("SELECT min(t) FROM trajectory_3d WHERE level = 'north'") > 40);
}

TEST_CASE("Wheelchair users take the lift, and the others the stair", "[storeys]") {
  const std::string people = upstairs(20) + upstairs(7, "stairs = false\nradius = 0.4\nspeed = 0.8");
  const Mode mode = GENERATE(Mode::micro, Mode::macro_micro);
  const Inputs inputs = inputs_of(two_floors("", people + lift));
  const Trial trial(inputs, mode);
  CHECK(trial.warnings.empty());
  CHECK(trial.summary.evacuated == 27);
  CHECK(trial.number("SELECT count(*) FROM trajectory_3d WHERE level = iif(civilian_id > 20, 'north', 'car')") == 0);
  CHECK(trial.number("SELECT max(people) FROM lift_track") == 3);
  CHECK(trial.number("SELECT count(*) FROM trajectory_3d WHERE level = 'car' AND z BETWEEN 0.5 AND 3") >= 7);
  CHECK(longest_move(trial) < 2.3);
  CHECK(Trial(inputs, {.mode = mode, .threads = 2}, 31).fingerprint() == trial.fingerprint());
  CHECK_THAT(refusal(inputs_of(two_floors("", people))), Contains("7 of 'population 2'") && Contains("no lift"));
  CHECK_THAT(refusal(inputs_of(two_floors("", people + lift + "stopped = true"))), Contains("no way out"));
}

TEST_CASE("On a map nobody steps off a viaduct, and steps are climbed at the speed of stairs", "[storeys]") {
  const auto way = [](int id, const char* nodes, const char* tags) {
    std::string text = fmt::format("<way id='{}'>", id);
    for (const char node : std::string_view(nodes)) text += fmt::format("<nd ref='{}'/>", node);
    return text + tags + "</way>";
  };
  const char* const path = "<tag k='highway' v='footway'/>";
  // In units of 11 m. The street runs east along y = 3, and the viaduct north along x = 2, with steps up to it.
  std::string map = "<osm version='0.6'>";
  int id = 0;
  for (const Point p : {Point{0, 3}, {9, 3}, {2, 0}, {2, 1}, {2, 2}, {2, 6}, {6, 6}, {6, 3}})
    map += fmt::format("<node id='{}' lon='{:.4f}' lat='{:.4f}'/>", ++id, 3 + p.x / 1e4, p.y / 1e4);
  map += way(1, "182", path) + way(2, "34", path) + way(5, "678", path) +
         way(3, "45", "<tag k='highway' v='steps'/><tag k='incline' v='up'/>") +
         way(4, "56", "<tag k='highway' v='footway'/><tag k='bridge' v='yes'/>") + "</osm>";
  const Trial trial(inputs_of(fmt::format(R"(
      geometry = {{ osm_file = "m.osm", bbox = [2.9999, -0.0001, 3.0008, 0.0007] }}
      exit = [{{ edge = true }}]
      population = [{{ area = {}, count = 3, speed = 1.34 }}])",
                                          box(3.0001, 0, 3.0003, 0.00005)),
                              {{"m.osm", map}}));
  CHECK(trial.summary.evacuated == 3);
  CHECK(trial.number(
            "SELECT count(DISTINCT civilian_id) FROM trajectory_3d WHERE level = 'bridge 4' AND y > 60 AND z = 5") ==
        3);
  CHECK(trial.number("SELECT 3 * 11.05 / count(*) FROM trajectory_3d WHERE level = 'steps 3'") ==
        Approx(0.61).margin(0.05));
}

TEST_CASE("A building that cannot be as it is written is refused, with the cause", "[storeys]") {
  const auto [change, cause] = GENERATE(table<const char*, const char*>({
      {"population.level=frist", "did you mean 'first'"},
      {"level.name=ground", "used twice"},
      {"level.elevation=-3", "below its bottom"},
      {"level.elevation=3500", "too steep"},
      {"stair.rise=2", "contradicts"},
      {"stair.capacity=2", "escalator"},
      {"stair.top.level=ground", "needs 'rise'"},
      {"stair.top.line=\"LINESTRING (10 3, 10 3.3)\"", "nobody fits"},
      {"stair.top.line=\"LINESTRING (10 3, 9 4, 10 5)\"", "straight"},
      {"stair.bottom.line=\"LINESTRING (19.95 3, 19.95 5)\"", "does not open onto walkable ground of 'ground'"},
      {"stair.bottom.line=\"LINESTRING (8 4, 16 4)\"", "face each other"},
      {"exit.level=[]", "names no level"},
      {"population.repeat=3", "'repeat' must be"},
  }));
  Inputs inputs = inputs_of(two_floors("", upstairs(5)));
  inputs.overrides = {change};
  CHECK_THAT(refusal(inputs), Contains(cause));
}

TEST_CASE("The automata refuse several levels", "[storeys]") {
  CHECK_THAT(refusal(inputs_of(two_floors("", upstairs(5))), {.mode = Mode::ca}), Contains("automata have one level"));
}

}  // namespace throng::test
