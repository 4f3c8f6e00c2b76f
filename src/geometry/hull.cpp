#include "geometry/hull.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/convex_hull.hpp>
#include <boost/geometry/geometries/multi_point.hpp>
#include <boost/geometry/geometries/register/point.hpp>
#include <boost/geometry/geometries/ring.hpp>
#include <boost/geometry/strategies/agnostic/hull_graham_andrew.hpp>
#include <boost/geometry/strategies/cartesian/side_by_triangle.hpp>

#include "base/four.hpp"

BOOST_GEOMETRY_REGISTER_POINT_2D(throng::Point, double, boost::geometry::cs::cartesian, x, y)

namespace throng {
namespace {

/// The points furthest along four directions.
struct Furthest {
  Four reach{};
  Four x{};
  Four y{};

  void offer(Four its_reach, Vec2 p) {
    const auto is_further = its_reach > reach;
    reach = is_further ? its_reach : reach;
    x = is_further ? Four{} + p.x : x;
    y = is_further ? Four{} + p.y : y;
  }
};

/// Leaves out what lies inside the extreme points of eight directions, and so cannot be a corner.
const boost::geometry::model::multi_point<Point>& outer_points(std::span<const Vec2> points) {
  const Vec2 first = points[0];
  Furthest north{.x = Four{} + first.x, .y = Four{} + first.y};
  Furthest south = north;
  for (const Vec2 p : points) {
    const Four reach = (p.x - first.x) * Four{1, 1, 0, -1} + (p.y - first.y) * Four{0, 1, 1, 1};
    north.offer(reach, p);
    south.offer(-reach, p);
  }
  // To the left of the sides that start at the corners of one half.
  const auto leftness = [](const Furthest& half, const Furthest& next) {
    const Four across = Four{half.x[1], half.x[2], half.x[3], next.x[0]} - half.x;
    const Four up = Four{half.y[1], half.y[2], half.y[3], next.y[0]} - half.y;
    return [=](Vec2 p) { return across * (p.y - half.y) - up * (p.x - half.x); };
  };
  const auto within_north = leftness(north, south);
  const auto within_south = leftness(south, north);
  static thread_local boost::geometry::model::multi_point<Point> outer;
  outer.resize(points.size() + 8);
  std::size_t count = 0;
  for (int k = 0; k < 4; ++k) {
    outer[count++] = {north.x[k], north.y[k]};
    outer[count++] = {south.x[k], south.y[k]};
  }
  for (const Vec2 p : points) {
    outer[count] = to_point(p);
    count += least_of(lesser(within_north(p), within_south(p))) < 0 ? 1 : 0;
  }
  outer.resize(count);
  return outer;
}

}  // namespace

Hull convex_hull(std::span<const Vec2> points) {
  if (points.size() < 3) return {points.begin(), points.end()};
  boost::geometry::model::ring<Point, false, true> ring;
  ring.reserve(32);
  boost::geometry::convex_hull(outer_points(points), ring);
  Hull hull;
  hull.reserve(ring.size());
  for (const Point p : ring) {
    if (hull.empty() || (to_vec2(p) != hull.back() && to_vec2(p) != hull.front())) hull.push_back(to_vec2(p));
  }
  return hull;
}

void extend_hull(Hull& hull, Vec2 p) {
  const std::size_t corners = hull.size();
  const auto after = [&](std::size_t i) { return i + 1 == corners ? 0 : i + 1; };
  const auto outwards = [&](std::size_t side) { return cross(p - hull[side], hull[after(side)] - hull[side]); };
  // From the side that faces it most, since rounding can make a distant one seem to face it too.
  std::size_t first = 0;
  for (std::size_t side = 1; side < corners; ++side) first = outwards(side) > outwards(first) ? side : first;
  if (outwards(first) <= 0) return;
  std::size_t sides = 1;
  for (std::size_t next = after(first); sides + 1 < corners && outwards(next) >= 0; next = after(next)) ++sides;
  for (; sides + 1 < corners && outwards((first + corners - 1) % corners) >= 0; ++sides)
    first = (first + corners - 1) % corners;
  std::rotate(hull.begin(), hull.begin() + static_cast<std::ptrdiff_t>((first + sides) % corners), hull.end());
  hull.resize(corners - sides + 1);
  hull.push_back(p);
}

float area_to_reach(const Hull& hull, Vec2 p) {
  float twice = 0;
  Vec2 from = hull.back();
  for (const Vec2 to : hull) {
    twice += std::max(0.0F, cross(p - from, to - from));
    from = to;
  }
  return twice / 2;
}

float hull_area(const Hull& hull) {
  float twice = 0;
  for (std::size_t i = 2; i < hull.size(); ++i) twice += cross(hull[i - 1] - hull[0], hull[i] - hull[0]);
  return twice / 2;
}

float depth_in(const Hull& hull, Vec2 p) {
  float depth = std::numeric_limits<float>::max();
  Vec2 from = hull.back();
  for (const Vec2 to : hull) {
    depth = std::min(depth, cross(unit(to - from), p - from));
    from = to;
  }
  return depth;
}

}  // namespace throng
