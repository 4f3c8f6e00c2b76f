#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "geometry/box_grid.hpp"
#include "geometry/hull.hpp"
#include "geometry/overlay.hpp"
#include "geometry/wkt.hpp"

namespace throng::test {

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

TEST_CASE("A grid of boxes finds each that overlaps, once", "[geometry]") {
  std::vector<Box> boxes(1);
  for (int i = 0; i < 400; ++i) {
    const Point corner{1.0 * (i * 37 % 101), 1.0 * (i * 53 % 67)};
    boxes.push_back({corner, corner + Point{i % 50 == 0 ? 60.0 : i % 7, 1.0 * (i % 5)}});
  }
  const BoxGrid grid(boxes);
  for (const Box& box : std::span(boxes).subspan(1)) {
    std::vector<int> visits(boxes.size());
    std::vector<int> expected(boxes.size());
    grid.for_each_overlapping(box.grown(2), [&](std::size_t i) { ++visits[i]; });
    for (std::size_t i = 0; i < boxes.size(); ++i) expected[i] = boxes[i].overlaps(box.grown(2)) ? 1 : 0;
    REQUIRE(visits == expected);
  }
  BoxGrid().for_each_overlapping(boxes[1], [](std::size_t) { FAIL("an empty grid has no boxes"); });
}

}  // namespace throng::test
