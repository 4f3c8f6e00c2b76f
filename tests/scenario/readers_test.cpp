#include <fmt/format.h>
#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "geometry/area_index.hpp"
#include "geometry/projection.hpp"
#include "scenario/reader.hpp"
#include "site/atmosphere.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

using Catch::Contains;

struct Read {
  explicit Read(const Inputs& inputs) {
    Document document(inputs);
    scenario = read_scenario(document, Workers(1));
    for (const std::string& warning : document.warnings()) warnings += warning + "\n";
  }
  explicit Read(const std::string& toml, Files files = {}) : Read(inputs_of(toml, std::move(files))) {}

  bool is_walkable(double x, double y) const { return AreaIndex(scenario.ground).contains(Point{x, y}); }
  Air air_at(Point p, double time = 0) const {
    const Site site(scenario, Workers(1));
    const Atmosphere atmosphere(scenario, site);
    const Vec2 local = site.to_local(p);
    const Air air = atmosphere.at(local, time);
    if (air != Air{}) CHECK(atmosphere.may_be_foul({local, local}, time));
    return air;
  }
  std::int64_t people() const {
    std::int64_t total = 0;
    for (const Population& population : scenario.populations) total += population.count;
    return total;
  }

  Scenario scenario;
  std::string warnings;
};

constexpr const char* anyone = "\nexit = [{ edge = true }]\npopulation = [{ count = 1 }]\n";

std::string hall(const std::string& more = "") { return "geometry.walkable = " + box(0, 0, 40, 20) + anyone + more; }

Read rooms(const std::vector<std::string>& polygons, const std::string& more = "") {
  return Read(fmt::format("geometry.walkable = [{}]{}{}", fmt::join(polygons, ", "), anyone, more));
}

std::string rectangle_json(double west, double south, double east, double north) {
  return fmt::format(R"({{"type":"Polygon","coordinates":[[[{0},{1}],[{2},{1}],[{2},{3}],[{0},{3}],[{0},{1}]]]}})",
                     west, south, east, north);
}

std::string feature(const std::string& geometry, const std::string& properties = "") {
  return fmt::format(R"({{"type":"Feature","properties":{{{}}},"geometry":{}}})", properties, geometry);
}

std::string collection(const std::vector<std::string>& features) {
  return fmt::format(R"({{"type":"FeatureCollection","features":[{}]}})", fmt::join(features, ","));
}

}  // namespace

TEST_CASE("A room that just misses its corridor is joined to it", "[readers]") {
  const double gap = GENERATE(1e-6, 0.001, 0.03);
  const Read read = rooms({box(0, 0, 20, 10), box(20 + gap, 4, 30, 6)});
  CHECK(read.scenario.ground.size() == 1);
  CHECK(area(read.scenario.ground) == Approx(220));
  CHECK_THAT(read.warnings,
             Contains("test.toml:1: closed gaps") && Contains(fmt::format("{:.3g} mm at (20", gap * 1000)));
}

TEST_CASE("Everyone gets out through a closed gap", "[readers]") {
  const Trial trial(
      inputs_of(fmt::format("geometry.walkable = [{}, {}]\nexit = [{{ area = {} }}]\npopulation = [{{ density = 1 }}]",
                            box(0, 0, 6, 5), box(6.001, 1, 10, 3), box(9, 1, 10, 3))));
  CHECK(trial.summary.evacuated == Approx(36).margin(1));  // 30 of them in the room
}

TEST_CASE("Gaps are closed askew, where they cross, and beside a door that joins", "[readers]") {
  const Read wedge = rooms({box(0, 0, 20, 10), "'POLYGON ((19.995 4, 30 4, 30 6, 20.03 6))'"});
  CHECK(wedge.is_walkable(20.01, 5.8));
  const Read tiles = rooms({box(0, 0, 5, 5), box(5.02, 0, 10, 5), box(0, 5.02, 5, 10), box(5.02, 5.02, 10, 10)});
  REQUIRE(tiles.scenario.ground.size() == 1);
  CHECK(tiles.scenario.ground[0].size() == 1);
  CHECK(rooms({box(0, 0, 9, 9), box(9, 1, 10, 2), box(9.02, 6, 10, 7), box(10, 0, 19, 9)}).is_walkable(9.01, 6.5));
}

TEST_CASE("Walls between and within rooms are not taken for gaps", "[readers]") {
  const Read with_door = rooms({box(0, 0, 9, 9), box(9.03, 0, 19, 9), box(8.5, 4, 9.5, 5)});
  CHECK_FALSE(with_door.is_walkable(9.015, 2));
  CHECK_THAT(with_door.warnings, Contains("kept thin gaps") && !Contains("closed"));
  const Read off_corridor = rooms({box(0, 0, 9, 9), box(9.03, 0, 19, 9), box(0, 9.001, 19, 11)});
  CHECK(off_corridor.scenario.ground.size() == 1);
  CHECK_FALSE(off_corridor.is_walkable(9.015, 2));

  const Read thick = rooms({box(0, 0, 9, 9), box(9.05, 0, 19, 9)});
  const Read drawn =
      rooms({box(0, 0, 9, 9), box(9.02, 0, 19, 9)}, "geometry.obstacles = 'LINESTRING (9.01 0, 9.01 9)'");
  const Read hole = rooms({"'POLYGON ((0 0, 9 0, 9 9, 0 9), (4 1, 4.005 1, 4.005 8, 4 8))'", box(9, 0, 19, 9)});
  CHECK(thick.scenario.ground.size() == 2);
  CHECK(drawn.scenario.ground.size() == 2);
  CHECK_FALSE(hole.is_walkable(4.002, 5));
  CHECK_THAT(thick.warnings + drawn.warnings + hole.warnings, Catch::Equals(""));
}

TEST_CASE("Lines among obstacles are thin walls", "[readers]") {
  const std::string line = R"({"type":"LineString","coordinates":[[20,0],[20.15,9],[20,19]]})";
  const Files files{
      {"w.wkt", "POLYGON ((30 1, 31 1, 31 2, 30 2))\nLINESTRING (20 0, 20.15 9, 20 19)"},
      {"w.json", R"({"type":"GeometryCollection","geometries":[)" + line + "," + rectangle_json(30, 1, 31, 2) + "]}"}};
  const Read read(hall(GENERATE("geometry.obstacles_file = 'w.wkt'", "geometry.obstacles_file = 'w.json'",
                                "geometry.obstacles = 'GEOMETRYCOLLECTION (LINESTRING (20 0, 20.15 9, 20 19), POLYGON "
                                "((30 1, 31 1, 31 2, 30 2)))'")),
                  files);
  CHECK_FALSE(read.is_walkable(20.15, 9));
  CHECK(area(read.scenario.ground) == Approx(800 - 1 - 19 * 0.02).margin(0.001));
  CHECK(read.warnings.empty());
}

TEST_CASE("Shapes that have no use are named", "[readers]") {
  const std::string zones =
      collection({feature(rectangle_json(1, 1, 5, 5), R"("speed":0.3)"), feature("null"),
                  feature(R"({"type":"Point","coordinates":[1,1]})"), feature(rectangle_json(90, 1, 95, 5)),
                  feature(R"({"type":"MultiLineString","coordinates":[[[1,1],[2,2]]]})")});
  CHECK_THAT(Read(hall("zone = [{ area_file = 'z.json', speed = 1 }]"), {{"z.json", zones}}).warnings,
             Contains("scenario sets it (1): feature 1") && Contains("no geometry (1): feature 2") &&
                 Contains("nothing in 'area_file' (1): feature 3") && Contains("off the ground (1): feature 4") &&
                 Contains("takes polygons (1): feature 5"));
  CHECK_THAT(Read(hall("geometry.obstacles = 'POINT (3 4) POLYGON ((1 1, 2 1, 2 2))'")).warnings,
             Contains("test.toml:4") && Contains("at (3, 4)"));
  CHECK_THAT(rooms({"'POLYGON Z ((0 0 0, 9 0 0, 9 9 0)) POLYGON Z ((0 0 3, 9 0 3, 0 9 3))'"}).warnings,
             Contains("one level"));
}

TEST_CASE("The parts of a line stay apart", "[readers]") {
  const std::string line = GENERATE("'MULTILINESTRING ((20 0, 20 2), (20 18, 20 20))'",
                                    "['LINESTRING (20 0, 20 2)', 'LINESTRING (20 18, 20 20)']");
  CHECK(Read(hall("measure_line = [{ line = " + line + " }]")).scenario.measure_lines[0].parts ==
        std::vector<Path>{{{20, 0}, {20, 2}}, {{20, 18}, {20, 20}}});
  CHECK(Read(hall("rescuer = [{ route = 'LINESTRING (1 1, 2 2) POINT (3 3)' }]")).scenario.rescuers[0].position ==
        Point{1, 1});
}

TEST_CASE("A hazard grid is read in the units of its header", "[readers]") {
  const auto grid = [](const std::string& header, const std::string& rows) {
    return Read(hall("hazard = [{ grid_file = 'a.csv' }]"), {{"a.csv", header + "\n" + rows}});
  };
  for (const auto& [header, level] : {std::pair{"t,x,y,CO (ppm)", 40000.0},
                                      {"t,x,y,CO (%)", 4},
                                      {"t,x,y,CO_ppm", 40000},
                                      {"t,x,y,CO [mol/mol]", 0.04},
                                      {"s,m,m,%\nTime,x,y,CO", 4}}) {
    const Read read = grid(header, fmt::format("0,10,10,{}\n0,30,10,0", level));
    CHECK(read.air_at({10, 5}).co == Approx(40000));
    CHECK(read.warnings.empty());
  }
  const Air air =
      grid("t (min),x (cm),y_mm,CO2 (ppm)", "0,1000,9000,0\n1,1000,9000,20000\n1,3000,9000,0").air_at({19, 9}, 30);
  CHECK(air.co2 == Approx(1));
  CHECK_THROWS_WITH(grid("t,x,y,CO (kg/kg)", "0,10,10,1"), Contains("a.csv:1") && Contains("CO (kg/kg)"));
  const Read storeys = grid("t,x,y,z,co", "0,10,10,1,900\n0,10,10,2,5\n0,30,10,1,0");
  CHECK(storeys.air_at({10, 10}).co == 900);
  CHECK_THAT(storeys.warnings, Contains("not read (1): 'z'") && Contains("worst apply (1): line 3"));
}

TEST_CASE("A hazard grid in degrees turns with the ground", "[readers]") {
  const double west = GENERATE(9.0, 11.57);
  const auto centre = [&](double column, double row) {
    return Point{west + (column + 0.5) * 0.0015, 48.14 + (row + 0.5) * 0.001};
  };
  std::string csv = "t,x,y,co\n";
  for (int cell = 0; cell < 400; ++cell) {
    const std::div_t at = std::div(cell, 20);
    csv += fmt::format("0,{:.6f},{:.6f},{}\n", centre(at.rem, at.quot).x, centre(at.rem, at.quot).y, cell);
  }
  const Read read("model.cell_size = 20\ngeometry.units = 'degrees'\ngeometry.walkable = " +
                      box(west, 48.14, west + 0.03, 48.16) + anyone + "hazard = [{ grid_file = 'a.csv' }]",
                  {{"a.csv", csv}});
  const Projection project(longitude_latitude, read.scenario.crs, {});
  CHECK(read.air_at(project(centre(18.499, 0.501))).co == 38);
  CHECK(read.air_at(project(centre(0.501, 18.499))).co == 361);
  CHECK(AreaIndex(read.scenario.exits[0].area).contains(project({west + 0.015, 48.14001})));
}

TEST_CASE("A coordinate system is judged by its scale at the site", "[readers]") {
  struct Case {
    const char* crs;
    Point corner;
    double units_per_metre;
    const char* results;
  };
  const Case given = GENERATE(
      Case{"EPSG:3857", {1196685, 8377510}, 1.989, "EPSG:32632"},
      Case{"+proj=merc +a=6378137 +b=6378137 +type=crs", {1196685, 8377510}, 1.989, "EPSG:32632"},
      Case{"EPSG:4087", {1196685, 6668037}, 1.989, "EPSG:32632"},
      Case{"EPSG:3034", {3930764, 2585500}, 0.966, "EPSG:32632"},
      Case{"EPSG:2263", {988000, 213000}, 3.2808, "EPSG:32618"}, Case{"EPSG:2193", {1748209, 5427500}, 1, "EPSG:2193"},
      Case{"EPSG:7415", {121819, 487000}, 1, "EPSG:7415"});
  const auto [x, y] = given.corner;
  const Read read(fmt::format("geometry.crs = '{}'\ngeometry.walkable = {}\nexit = [{{ edge = true }}]\npopulation = "
                              "[{{ positions_file = 'p.csv' }}]",
                              given.crs, box(x, y, x + 100 * given.units_per_metre, y + 10)),
                  {{"p.csv", fmt::format("x,y\n{},{}\n{},{}", x, y, x + 96 * given.units_per_metre, y)}});
  const Path& ends = read.scenario.populations[0].positions;
  CHECK(length(ends[1] - ends[0]) == Approx(96).margin(0.2));
  CHECK(read.scenario.crs == given.results);
  CHECK((ends[0] == given.corner) == (read.scenario.crs == given.crs));
  CHECK(read.warnings.empty());
}

TEST_CASE("A long side follows its parallel", "[readers]") {
  const Read read("geometry.units = 'degrees'\ngeometry.walkable = " + box(9, 60, 9.4, 60.0001) + anyone);
  CHECK(
      AreaIndex(read.scenario.ground).contains(Projection(longitude_latitude, read.scenario.crs, {})({9.2, 60.00005})));
}

TEST_CASE("Map data is mended, and each shape is read in its own system", "[readers]") {
  const std::string square =
      "geometry.crs = 'EPSG:25832'\ngeometry.walkable = " + box(500000, 5540000, 500200, 5540050) + anyone;
  const Read sliver(square + "geometry.buildings_file = 'b.json'",
                    {{"b.json", collection({rectangle_json(9.0003, 50.0124, 9.0006, 50.0126),
                                            rectangle_json(9.0008, 50.0124, 9.0009, 50.0124)})}});
  CHECK(sliver.scenario.buildings.size() == 1);
  CHECK_THAT(sliver.warnings, Contains("b.json: skipped rings") && Contains("feature 2"));

  const Read line(square + "measure_line = [{ line = 'SRID=4326;LINESTRING (9.001 50.0124, 9.001 50.0126)' }]");
  CHECK(line.scenario.measure_lines[0].parts[0][0].x == Approx(500071.6).epsilon(0).margin(0.1));

  const Files room{{"r.json", R"({"crs":{"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}},)" +
                                  rectangle_json(0, 0, 40, 20).substr(1)}};
  const Read in_metres(std::string("geometry = { walkable_file = 'r.json', units = 'm' }") + anyone, room);
  CHECK(area(in_metres.scenario.ground) == 800);
  CHECK_THAT(in_metres.warnings, Contains("'crs' member"));
}

TEST_CASE("Positions are read in the units of their header", "[readers]") {
  const std::string toml = replace_all(hall("geometry.units = 'ft'"), "count = 1", "positions_file = 'p.csv'");
  const Point p = Read(toml, {{"p.csv", "id,x (m),y\n1,3,10"}}).scenario.populations[0].positions[0];
  CHECK(length(p - Point{3, 3.048}) < 1e-9);
  CHECK_THROWS_WITH(Read(toml, {{"p.csv", "x (deg),y\n3,10"}}), Contains("p.csv:1") && Contains("not in degrees"));
}

TEST_CASE("A building's height may have a unit", "[readers]") {
  const auto house = [](const std::string& properties) {
    return Read(replace_all(hall("geometry.buildings_file = 'b.json'"), "count = 1", "count = 1, from = 'buildings'"),
                {{"b.json", feature(rectangle_json(5, 5, 9, 9), properties)}});
  };
  CHECK(house(R"("height":"30 m")").scenario.buildings[0].storeys == 10);
  CHECK(house(R"("height":"100 ft")").scenario.buildings[0].storeys == Approx(10.16));
  CHECK_THAT(house(R"("height":"tall")").warnings, Contains("feature 1 has height 'tall'"));
  CHECK_THAT(house(R"("NB_LEV":4)").warnings, Contains("feature 1 has 'nb_lev'"));
}

TEST_CASE("A population grid keeps the share that is on the map", "[readers]") {
  const std::string toml = replace_all(hall("geometry.obstacles = " + box(0, 0, 10, 10)), "count = 1",
                                       "area_file = 'g.json', count_property = 'n'");
  const Read read(toml, {{"g.json", collection({feature(rectangle_json(10, 0, 20, 10), R"("n":50)"),
                                                feature(rectangle_json(35, 0, 55, 10), R"("n":80)"),
                                                feature(rectangle_json(55, 0, 75, 10), R"("n":30)"),
                                                feature(rectangle_json(0, 0, 10, 10), R"("n":7)")})}});
  CHECK(read.people() == 70);
  CHECK_THAT(read.warnings, Contains("left out 90 of 167 people") && Contains("(2): feature 2, feature 3") &&
                                Contains("left out 7 of 167 people"));
  std::vector<std::string> thin;
  for (int x = 10; x < 40; ++x) thin.push_back(feature(rectangle_json(x, 0, x + 1, 20), R"("n":0.4)"));
  CHECK(Read(toml, {{"g.json", collection(thin)}}).people() == 12);
}

TEST_CASE("Very many features and names are read", "[readers]") {
  std::vector<std::string> features(50000, feature("null"));
  features.push_back(rectangle_json(5, 5, 6, 6));
  CHECK_THAT(Read(hall("geometry.obstacles_file = 'o.json'"), {{"o.json", collection(features)}}).warnings,
             Contains("(50000): feature 1,"));
  std::string toml = hall();
  for (int i = 1; i <= 100; ++i)
    toml += fmt::format("[[barrier]]\narea = {}\n[[event]]\ntime = 1\nclose = 'barrier {}'\n", box(1, 1, 2, 2), i);
  CHECK(Read(toml).scenario.events.back().gate == 99);
  CHECK_THROWS_WITH(Read(toml + "[[event]]\ntime = 1\nopen = 'a barrier far away'"),
                    Contains("nearest of the 101 choices"));
}

TEST_CASE("A key that has no effect is named", "[readers]") {
  const auto warnings = [](const std::string& more) { return Read(hall(more)).warnings; };
  const std::string corner = "area = " + box(1, 1, 2, 2);
  CHECK_THAT(warnings("injury.density = 4"), Contains("test.toml:4: 'density' has no effect"));
  CHECK_THAT(warnings("[[source]]\nrate = 1\ncount = 1\nmass = 80\n" + corner), Contains("'mass' has no effect"));
  CHECK_THAT(warnings("behaviour.sight = 4"), Contains("'sight' has no effect"));
  CHECK_THAT(warnings("event = [{ time = 5, open = 'exit 1' }]"), Contains("'exit 1' is open already at 5 s"));
  CHECK_THAT(warnings("[[source]]\nrate = 1\ncount = 1\nspeed = { mean = 1, min = 0.5, max = 2 }\n" + corner),
             Contains("has no sd"));
  CHECK_THAT(warnings("geometry.crs = 'EPSG:3857'\ngeometry.units = 'mm'"), Contains("'units' has no effect"));
  const Trial colony(
      inputs_of("simulation.max_time = 9\ncolony = { edges_file = 'e.csv', entrance = 'a', exit = 'b', agents = 1 }",
                {{"e.csv", "source,target,weight,width\na,b,1,2\nb,a,1,2\nc,d,1,2"}}),
      Mode::colony);
  CHECK_THAT(fmt::format("{}", fmt::join(colony.warnings, "\n")), Contains("'max_time' has no effect") &&
                                                                      Contains("'width'") && Contains("(1): line 3") &&
                                                                      Contains("(2): 'c', 'd'"));
}

TEST_CASE("The examples are read without a warning", "[readers]") {
  std::vector<std::string> names{"room", "henein-white", "stadium-50k", "streets-16k"};
  for (const auto& file : std::filesystem::directory_iterator(THRONG_SCENARIOS "/behaviour")) {
    if (file.path().extension() == ".toml") names.push_back("behaviour/" + file.path().stem().string());
  }
  for (const std::string& name : names) CHECK_THAT(Read(example(name)).warnings, Catch::Equals(""));
}

}  // namespace throng::test
