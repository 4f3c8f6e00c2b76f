#include "geometry/hull.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <array>
#include <boost/geometry/algorithms/convex_hull.hpp>
#include <boost/geometry/geometries/multi_point.hpp>
#include <boost/geometry/geometries/register/point.hpp>
#include <boost/geometry/geometries/ring.hpp>
#include <boost/geometry/strategies/agnostic/hull_graham_andrew.hpp>
#include <boost/geometry/strategies/cartesian/side_by_triangle.hpp>

BOOST_GEOMETRY_REGISTER_POINT_2D(throng::Point, double, boost::geometry::cs::cartesian, x, y)

namespace throng {
namespace {

/// The extreme points in eight directions, anticlockwise. What lies inside them cannot be a corner.
std::array<Vec2, 8> extremes(std::span<const Vec2> points) {
  std::array<Vec2, 8> corners;
  std::array<float, 8> furthest{};
  corners.fill(points[0]);
  for (const Vec2 p : points) {
    const Vec2 d = p - points[0];
    const std::array reach{d.x, d.x + d.y, d.y, d.y - d.x, -d.x, -d.x - d.y, -d.y, d.x - d.y};
    for (std::size_t k = 0; k < reach.size(); ++k) {
      if (reach[k] > furthest[k]) [[unlikely]] {
        furthest[k] = reach[k];
        corners[k] = p;
      }
    }
  }
  return corners;
}

}  // namespace

Hull convex_hull(std::span<const Vec2> points) {
  if (points.size() < 3) return {points.begin(), points.end()};
  const auto corners = extremes(points);
  boost::geometry::model::multi_point<Point> outer;
  for (const Vec2 corner : corners) outer.push_back(to_point(corner));
  for (const Vec2 p : points) {
    float depth = 0;
    for (std::size_t k = 0; k < corners.size(); ++k)
      depth = std::min(depth, cross(corners[(k + 1) % corners.size()] - corners[k], p - corners[k]));
    if (depth < 0) outer.push_back(to_point(p));
  }
  boost::geometry::model::ring<Point, false, true> ring;
  boost::geometry::convex_hull(outer, ring);
  Hull hull;
  for (const Point p : ring) {
    if (hull.empty() || (to_vec2(p) != hull.back() && to_vec2(p) != hull.front())) hull.push_back(to_vec2(p));
  }
  return hull;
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
