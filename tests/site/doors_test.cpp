#include <catch2/catch.hpp>
#include <numbers>

#include "support/trial.hpp"

namespace throng::test {
namespace {

constexpr const char* door_line = "line = 'LINESTRING (9.5 15, 10.5 15)'";

std::string room() { return box(0, 0, 20, 15); }
std::string drawn(double west, double south, double east, double north) {
  return "area = " + box(west, south, east, north);
}

Inputs layout(const std::string& ground, const std::string& exit, int people = 120, const std::string& more = "") {
  return inputs_of(fmt::format(R"toml(
      simulation = {{ max_time = 400 }}
      geometry = {{ walkable = [{}] }}
      exit = [{{ {} }}]
      population = [{{ area = {}, count = {} }}]
      {})toml",
                               ground, exit, box(4, 6, 16, 13), people, more));
}

/// Persons/s, without the first and the last ten.
double steady_flow(const Trial& trial) {
  REQUIRE(trial.summary.inside == 0);
  return trial.number(R"sql(SELECT (count(*) - 1) / (max(time) - min(time)) FROM
      (SELECT time FROM outcome ORDER BY time LIMIT (SELECT count(*) - 20 FROM outcome) OFFSET 10))sql");
}

std::string round_room() {
  constexpr int corners = 200;
  std::string wkt;
  for (int i = 0; i < corners; ++i) {
    const Point p = Point{10, 8} + turned(Point{11, 0}, 2 * std::numbers::pi * i / corners);
    wkt += fmt::format("{}{} {}", i > 0 ? ", " : "", p.x, p.y);
  }
  return fmt::format("'POLYGON (({}))'", wkt);
}

}  // namespace

TEST_CASE("A 1 m door passes a door's flow, however it is drawn", "[doors]") {
  const std::string corridor = room() + "," + box(9.5, 15, 10.5, 19);
  const std::string yard = room() + "," + box(0, 15.1, 20, 20);
  const auto [ground, exit] = GENERATE_COPY(table<std::string, std::string>({
      {room(), drawn(9.5, 14.95, 10.5, 15)},
      {room(), drawn(9.5, 14, 10.5, 15)},
      {room(), drawn(9.5, 10, 10.5, 15)},
      {room(), drawn(9.5, 14.5, 10.5, 15.5)},
      {room(), drawn(9.5, 14, 10.5, 14.9)},
      {room(), drawn(9.5, 15, 10.5, 16)},
      {room(), drawn(19, 14.5, 20, 15)},
      {room(), door_line},
      {"'POLYGON ((0 0, 20 0, 20 20, 0 13))'", drawn(9.53, 15.5, 10.47, 17.5)},
      {round_room(), drawn(20, 7.5, 22, 8.5)},
      {yard, drawn(9.5, 14, 10.5, 15)},
      {yard + "," + box(9.5, 15, 10.5, 15.1), drawn(9.4, 14.5, 10.6, 15.6)},
      {corridor, door_line},
      {corridor, "line = 'LINESTRING (9.5 17, 10.5 17)'"},
      {corridor, drawn(9, 14, 11, 16)},
  }));
  CAPTURE(ground.substr(0, 200), exit);
  const Trial trial(layout(ground, exit));
  CHECK(steady_flow(trial) > 1.0);
  CHECK(steady_flow(trial) < 1.33);
  CHECK(trial.warnings.size() == (ground == yard ? 1 : 0));  // the yard behind the wall has no exit
}

TEST_CASE("Nobody slips past a thin exit by cutting the corner of its jamb", "[doors]") {
  const Trial trial(layout(room() + "," + box(9.5, 15, 10.5, 19), door_line, 200));
  CHECK(trial.number("SELECT max(y) FROM trajectory") < 15.05);
}

TEST_CASE("A safe area is entered from every side", "[doors]") {
  const std::string exit = GENERATE(drawn(1, 1, 3, 3), drawn(0, 0, 5, 5));
  CHECK(steady_flow(Trial(layout(room(), exit))) > 3);
}

TEST_CASE("Nobody is recorded behind a door, even a closed one", "[doors]") {
  const Mode mode = GENERATE(Mode::micro, Mode::macro_micro, Mode::ca);
  const Trial trial(layout(room(), "name = 'west', line = 'LINESTRING (0 9, 0 10)'", 80,
                           R"(event = [{ time = 10, close = 'west' }, { time = 30, open = 'west' }]
                              measure_line = [{ line = 'LINESTRING (0 9, 0 10)' }])"),
                    mode);
  CHECK(trial.summary.evacuated == 80);
  CHECK(trial.number("SELECT count(*) FROM outcome WHERE time BETWEEN 10.5 AND 29.5") == 0);
  CHECK(trial.number("SELECT min(x) FROM trajectory") >= -0.02);
  CHECK(trial.number("SELECT count(*) FROM geometry WHERE wkt LIKE '%-%'") == 0);
  CHECK(trial.number("SELECT abs(sum(forward - backward)) FROM line_flow") == 80);
}

TEST_CASE("A door in a thin wall serves only its own side", "[doors]") {
  const Trial trial(inputs_of(fmt::format(R"toml(
      geometry = {{ walkable = [{}, {}] }}
      exit = [{{ name = 'inner', {} }}, {{ name = 'far', line = 'LINESTRING (0 16, 0 17)' }}]
      population = [{{ area = {}, count = 20 }}, {{ area = {}, count = 30 }}])toml",
                                          room(), box(0, 15.05, 20, 18), drawn(9.5, 14, 10.5, 15), box(8, 13, 12, 15),
                                          box(8, 15.05, 14, 18))));
  CHECK(trial.at_exit("inner") == 20);
  CHECK(trial.at_exit("far") == 30);
  CHECK(trial.number("SELECT min(time) FROM outcome") > 0);  // those on the drawn area walk to the door too
}

TEST_CASE("An exit keeps to its max_flow, and people wait before it", "[doors]") {
  const Mode mode = GENERATE(Mode::micro, Mode::macro_micro, Mode::paged, Mode::ca);
  CAPTURE(name_of(mode));
  CHECK(steady_flow(Trial(layout(room(), std::string(door_line) + ", max_flow = 0.7", 80), mode)) ==
        Approx(0.7).epsilon(0.02));
  const Trial safe_area(layout(room(), drawn(0, 0, 20, 5) + ", max_flow = 3"), mode);
  CHECK(steady_flow(safe_area) == Approx(3).epsilon(0.02));
  CHECK(safe_area.number("SELECT min(y) FROM trajectory") >= 4.98);
}

TEST_CASE("A max_flow above what the door passes changes nothing", "[doors]") {
  CHECK(Trial(layout(room(), std::string(door_line) + ", max_flow = 50")).summary.last_out ==
        Trial(layout(room(), door_line)).summary.last_out);
}

TEST_CASE("A run with max_flow resumes exactly, on any number of threads", "[doors]") {
  const Mode mode = GENERATE(Mode::micro, Mode::macro_micro, Mode::ca);
  const Inputs inputs = layout(room(), drawn(6, 14, 14, 15) + ", max_flow = 2.3", 60);
  CHECK(Trial(inputs, mode).fingerprint() == Trial(inputs, {.mode = mode, .threads = 3}, 13).fingerprint());
}

}  // namespace throng::test
