#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "geometry/hull.hpp"
#include "geometry/overlay.hpp"
#include "geometry/wkt.hpp"
#include "motion/density_grid.hpp"
#include "motion/wall_allowance.hpp"
#include "routing/travel_field.hpp"
#include "scenario/reader.hpp"
#include "site/narrows.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

/// With an exit in its south-west corner.
Scenario open_square(double east, double north, const std::string& obstacles = "") {
  Document document(inputs_of(fmt::format(
      "geometry.walkable = {}\ngeometry.obstacles = [{}]\nexit = [{{ area = {} }}]\npopulation = [{{ count = 1 }}]",
      box(0, 0, east, north), obstacles, box(0, 0, 2, 2))));
  return read_scenario(document, Workers());
}

}  // namespace

TEST_CASE("A hull is convex, holds every point, and has points for corners", "[geometry]") {
  const std::uint32_t count = GENERATE(3, 4, 9, 300);
  Random random(count, Stream::slots, 0);
  std::vector<Vec2> points(count);
  for (Vec2& p : points) p = to_vec2(turned(Point{random.uniform(0, 20), random.uniform(0, 5)}, 0.3 * count));
  const Hull hull = convex_hull(points);
  for (const Vec2 p : points) CHECK(depth_in(hull, p) > -1e-4);
  for (const Vec2 corner : hull) CHECK(std::count(points.begin(), points.end(), corner) == 1);
  const auto by_x = [](Vec2 a, Vec2 b) { return a.x < b.x; };
  CHECK(furthest_corner(hull, {1, 0}) == *std::max_element(points.begin(), points.end(), by_x));
}

TEST_CASE("A hull that grows point by point is the hull of them all", "[geometry]") {
  const bool is_on_lattice = GENERATE(false, true);  // where many points lie on one line
  Random random(GENERATE(1, 2, 3), Stream::slots, 0);
  std::vector<Vec2> points{{9, 4}, {11, 4}, {10, 6}};
  Hull hull = convex_hull(points);
  for (int i = 0; i < 100; ++i) {
    const Vec2 p = to_vec2({random.uniform(0, 20), random.uniform(0, 10)});
    points.push_back(is_on_lattice ? Vec2{std::round(p.x), std::round(p.y)} : p);
    const float foretold = hull_area(hull) + area_to_reach(hull, points.back());
    extend_hull(hull, points.back());
    REQUIRE(hull_area(hull) == Approx(foretold));
    REQUIRE(hull_area(hull) == Approx(hull_area(convex_hull(points))));
  }
  for (const Vec2 p : points) CHECK(depth_in(hull, p) > -1e-4);
}

TEST_CASE("Both ways of offsetting a shape agree", "[geometry]") {
  const Shape yard =
      read_wkt("POLYGON ((0 0, 30 0, 30 10, 10 10, 10 30, 0 30, 0 0), (3 3, 7 3, 7 7, 3 7, 3 3))", {}).polygons;
  const double distance = GENERATE(-0.2, 0.5);
  const Shape by_sides = offset_side_by_side(yard, distance);
  // Each of the ten corners is rounded in its own way, within a square of the distance.
  CHECK(area(by_sides) == Approx(484 + 136 * distance).margin(2 * square(distance)));
  CHECK(area(subtract(offset(yard, distance), by_sides)) < 2 * square(distance));
}

TEST_CASE("A route does not turn towards a vertex a hair away", "[geometry]") {
  // A path that runs north. Vertices 3 and 4 lie on its east wall, as where a cell's border meets a bend.
  Mesh mesh{.vertices = {{0, 0}, {1, 0}, {0, 6}, {1, 6}, {1.0002F, 6}, {0, 7}, {1, 7}},
            .triangles = {{{0, 1, 2}}, {{1, 3, 2}}, {{3, 4, 2}}, {{2, 4, 5}}, {{4, 6, 5}}}};
  mesh.triangles_at_vertex = Buckets<std::uint32_t>(mesh.vertices.size(), [&](auto&& add) {
    for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
      for (const std::uint32_t vertex : mesh.triangles[t].corners) add(vertex, t);
    }
  });
  TravelField field;
  field.solve(mesh, std::vector<float>(5, 1), std::vector<TravelField::Seed>{{5, 0, {0, 1}}, {6, 0, {0, 1}}});
  CHECK(field.direction(mesh, {1, {0.02F, 0.98F, 0}}).y > 0.99);
}

TEST_CASE("Even people give an even density, across tiles and up to walls", "[geometry]") {
  const Scenario scenario = open_square(70, 56);
  const Site site(scenario, Workers());
  std::vector<Parcel> parcels;
  for (int row = 0; row < 80; ++row) {
    for (int column = 0; column < 100; ++column)
      parcels.push_back({site.to_local(Point{column + 0.5, row + 0.5} * 0.7), 2 * 0.49F});
  }
  DensityGrid grid(site.extent());
  WallAllowance walls(site, scenario.ground);
  grid.add({}, parcels, 7);
  grid.finish(walls);
  Box2 range;
  int unowned = 0;
  for (const Parcel& parcel : parcels) {
    const DensityGrid::Sample sample = grid.at(parcel.place);
    range.include({sample.density, length(sample.gradient)});
    unowned += grid.owner_near(parcel.place) == 7 ? 0 : 1;
  }
  CHECK(range.min.x > 1.9);
  CHECK(range.max.x < 2.1);
  CHECK(range.max.y < 0.4);  // the ground's share is sampled, so a wall leaves a slight slope
  CHECK(unowned == 0);
  CHECK(grid.peak_in(Box2::of(std::array{parcels[0].place})) >= 2);
}

TEST_CASE("A parcel at the corner of a tile is felt as one in its middle is", "[geometry]") {
  const Scenario scenario = open_square(100, 100);
  const Site site(scenario, Workers());
  WallAllowance walls(site, scenario.ground);
  const Vec2 corner = Vec2{2, 2} * (TileIndex::side * DensityGrid::spacing);
  const Vec2 to_middle = Vec2{0.5F, 0.5F} * (TileIndex::side * DensityGrid::spacing);
  Random random(4, Stream::slots, 0);
  const auto near_corner = [&] { return corner + to_vec2({random.uniform(-4, 4), random.uniform(-4, 4)}); };
  float most_felt = 0;
  float most_error = 0;
  for (int trial = 0; trial < 100; ++trial) {
    const std::array parcels{Parcel{near_corner(), 1}, Parcel{near_corner(), 1}};
    DensityGrid at_corner(site.extent());
    DensityGrid in_middle(site.extent());
    at_corner.add({}, parcels);
    in_middle.add({to_middle}, parcels);
    at_corner.finish(walls);
    in_middle.finish(walls);
    for (int sample = 0; sample < 50; ++sample) {
      const Vec2 p = near_corner();
      most_felt = std::max(most_felt, at_corner.at(p).density);
      most_error = std::max(most_error, std::abs(at_corner.at(p).density - in_middle.at(p + to_middle).density));
    }
  }
  CHECK(most_felt > 0.2);
  CHECK(most_error < 1e-4);
}

TEST_CASE("Doors and exits are narrows, and wide gaps and steps in a wall are not", "[geometry]") {
  const std::string obstacles =
      fmt::format("{}, {}, {}, {}", box(20, 0, 21, 10), box(20, 12, 21, 30), box(20, 34, 21, 50), box(40, 0, 45, 1.5));
  const Site site(open_square(60, 50, obstacles), Workers());
  Narrows narrows(site);
  const auto is_narrow = [&](double x, double y) { return narrows.contains(site.to_local(Point{x, y})); };
  CHECK(is_narrow(20.5, 11));
  CHECK(is_narrow(18.5, 11));
  CHECK(is_narrow(3, 1));
  CHECK_FALSE(is_narrow(14, 11));
  CHECK_FALSE(is_narrow(20.5, 32));
  CHECK_FALSE(is_narrow(39, 1));
}

}  // namespace throng::test
