#include <fmt/format.h>
#include <catch2/catch.hpp>

#include "support/trial.hpp"

namespace throng::test {
namespace {

using Catch::Contains;

/// A room with a corridor to its exit, and whatever more is given.
Inputs room(const std::string& more, const std::string& more_ground = "", Files files = {}) {
  return inputs_of(
      fmt::format(R"toml(
      simulation = {{ max_time = 0 }}
      geometry = {{ walkable = [{}, {}, {}] }}
      [[exit]]
      name = 'out'
      area = {}
      [[population]]
      area = {}
      count = 50
      {})toml",
                  box(0, 0, 20, 20), box(20, 8, 30, 12), more_ground, box(29, 8, 30, 12), box(0, 0, 20, 20), more),
      std::move(files));
}

std::string warnings_of(const Inputs& inputs) {
  Warnings warnings;
  Run::start(inputs, {.mode = Mode::micro, .threads = 1}, warnings);
  std::string all;
  for (const std::string& warning : warnings) all += warning + "\n";
  return all;
}

std::string entry(const std::string& kind, const std::string& area, const std::string& more = "") {
  return fmt::format("[[{}]]\narea = {}\n{}\n", kind, area, more);
}

std::string line_at(double x) { return fmt::format("[[measure_line]]\nline = 'LINESTRING ({0} 8, {0} 12)'\n", x); }

std::string island() { return box(40, 0, 50, 12); }

}  // namespace

TEST_CASE("A clean scenario has no warning", "[review]") {
  const std::string slivers = box(0, 21, 20, 21.45) + "," + box(22, 0, 22.7, 0.7);
  CHECK(warnings_of(room(line_at(25) + line_at(29) + entry("measure_area", box(25, 8, 30, 12)) +
                             entry("zone", box(21, 8, 23, 12), "speed = 0.5"),
                         slivers))
            .empty());
}

TEST_CASE("Ground that reaches no exit, and an exit that nobody reaches, are named", "[review]") {
  CHECK_THAT(warnings_of(room("", island())),
             Contains("21% of the ground reaches no exit") && Contains("120 m2 around (4"));
  CHECK_THAT(warnings_of(room(entry("exit", box(44, 4, 46, 6), "name = 'idle'"), island())),
             Contains("nobody can reach exit 'idle' at (45, 5)") && !Contains("reaches no exit"));
}

TEST_CASE("Places are named in the scenario's own units", "[review]") {
  CHECK_THAT(warnings_of(inputs_of(fmt::format(R"toml(
      geometry = {{ units = 'cm', walkable = [{}, {}] }}
      exit = [{{ area = {} }}, {{ area = {} }}]
      population = [{{ area = {}, count = 5 }}])toml",
                                               box(0, 0, 900, 900), box(1000, 0, 1900, 900), box(100, 100, 200, 200),
                                               box(1400, 400, 1600, 600), box(0, 0, 900, 900)))),
             Contains("at (1500, 500)"));
}

TEST_CASE("Whatever can have no effect is named", "[review]") {
  const std::string nowhere = box(32, 0, 38, 4);
  const std::string smoke = "times = [0]\nsmoke = [1]";
  const auto [more, expected] = GENERATE_COPY(table<std::string, std::string>({
      {line_at(29.5), "inside exit 'out' at (29.5, "},
      {line_at(30), "inside exit 'out' at (30, "},
      {line_at(35), "at (35, 8) is off the walkable ground"},
      {line_at(45), "ground that nobody can reach"},
      {entry("measure_area", box(29.2, 9, 30, 11)), "at (29.6, 10) lies inside an exit"},
      {entry("measure_area", nowhere), "at (35, 2) is off the walkable ground, and cannot count"},
      {entry("zone", island(), "speed = 1"), "at (45, 6) is on ground that nobody can reach"},
      {entry("zone", box(0, 0, 9, 9), "speed = 1") + entry("zone", box(2, 2, 4, 4), "speed = 0.5"),
       "at (3, 3) lies wholly under earlier ones"},
      {entry("barrier", nowhere, "closed = true"), "is off the walkable ground, and has no effect"},
      {entry("barrier", box(21, 8, 22, 12)), "is never closed"},
      {entry("hazard", nowhere, smoke), "hazard 1 at (35, 2) is off the walkable ground"},
      {entry("hazard", box(5, 5, 6, 6)), "give it smoke"},
      {entry("zone", nowhere, "speed = 1"), "is off the walkable ground, and has no effect"},
      {entry("source", box(5, 5, 6, 6), "rate = 30\ncount = 100"), "people a second, not 30"},
      {entry("source", box(5, 5, 6, 6), "rate = 0.01\nend = 10"), "gives nobody"},
      {entry("source", box(10, 0, 45, 5), "rate = 1\ncount = 10"), "does not reach an exit"},
      {entry("population", box(5, 5, 6, 6), "density = 0.1"), "comes to nobody"},
      {entry("exit", box(5, 0, 5.3, 1)), "touches a wall, but is no door"},
      {entry("exit", box(44, 4, 46, 6)) + entry("population", box(0, 0, 9, 9), "count = 7\nlandmarks = 'POINT (42 2)'"),
       "7 of 'population 2' cannot reach the landmark at (42, 2)"},
      {entry("exit", box(44, 4, 46, 6)) + "[[population]]\ncount = 7\nexit = 'out'", "does not reach their exit"},
  }));
  CHECK_THAT(warnings_of(room(more, island())), Contains(expected));
}

TEST_CASE("What is idle is named once", "[review]") {
  const std::string more = GENERATE(entry("zone", box(22, 0, 28, 4), "speed = 1"), entry("barrier", box(21, 8, 22, 12)),
                                    entry("hazard", box(22, 0, 28, 4), "smoke = 1"), entry("hazard", box(5, 5, 6, 6)));
  CHECK(std::ranges::count(warnings_of(room(more)), '\n') == 1);
}

TEST_CASE("A census cell that reaches no exit is left out, and its people are counted", "[review]") {
  const auto cell = [](int west, int people) {
    return fmt::format(R"({{"type":"Feature","properties":{{"n":{2}}},"geometry":{{"type":"Polygon","coordinates":)"
                       R"([[[{0},0],[{1},0],[{1},12],[{0},12],[{0},0]]]}}}})",
                       west, west + 10, people);
  };
  const auto with = [](const std::string& features, const std::string& more) {
    return inputs_of(fmt::format(R"toml(
        geometry = {{ walkable = [{}, {}], buildings_file = 'b.wkt' }}
        exit = [{{ line = 'LINESTRING (0 4, 0 6)' }}]
        population = [{{ area_file = 'g.json', count_property = 'n' {} }}])toml",
                                 box(0, 0, 20, 12), box(200, 0, 210, 12), more),
                     {{"g.json", R"({"type":"FeatureCollection","features":[)" + features + "]}"},
                      {"b.wkt", "POLYGON ((4 4, 6 4, 6 6, 4 6))\nPOLYGON ((204 4, 206 4, 206 6, 204 6))"}});
  };
  const std::string from = GENERATE("", ", from = 'buildings'");
  const Trial trial(with(cell(0, 12) + "," + cell(200, 7), from));
  CHECK(trial.summary.evacuated == 12);
  CHECK_THAT(fmt::format("{}", fmt::join(trial.warnings, "\n")),
             Contains("left out 7 people") && Contains("feature 2"));
  CHECK_THAT(refusal(with(cell(200, 7), from)), Contains("nobody in it"));
}

TEST_CASE("Positions that are moved, or inside an exit, are named", "[review]") {
  CHECK_THAT(
      warnings_of(room("[[population]]\npositions_file = 'p.csv'", "", {{"p.csv", "x,y\n5,5\n-0.05,5\n29.5,10\n"}})),
      Contains("p.csv:3: 1 people stand just off the ground") && Contains("p.csv:4: 1 people stand inside an exit"));
}

TEST_CASE("Many warnings of a kind are counted", "[review]") {
  std::string zones;
  for (int i = 0; i < 40; ++i) zones += entry("zone", box(22, 0, 25, 1 + 0.1 * i), "speed = 1");
  const std::string warnings = warnings_of(room(zones));
  CHECK(std::ranges::count(warnings, '\n') == 6);
  CHECK_THAT(warnings, Contains("and 35 more zones"));
}

TEST_CASE("What follows from the area is refused before the mesh is made", "[review]") {
  const auto square = [](double side, const char* people) {
    return inputs_of(
        fmt::format("geometry = {{ units = 'm', walkable = {} }}\nexit = [{{ area = {} }}]\npopulation = [{{ {} }}]",
                    box(0, 0, side, side), box(0, 0, 2, 2), people));
  };
  CHECK_THAT(refusal(square(50'000, "density = 1")), Contains("2500000000 people, more than the limit"));
  CHECK(Trial(room(entry("population", box(0, 0, 50'000, 50'000), "density = 1"))).summary.inside < 500);
  CHECK_THAT(refusal(square(5'000, "count = 400000000")), Contains("do not fit"));
  CHECK_THAT(refusal(square(10'000, "count = 10"), {.memory = 200 << 20}),
             Contains("200M is too little") && Contains("needs more than"));
}

}  // namespace throng::test
