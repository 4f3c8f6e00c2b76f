#include "site/cutting.hpp"

#include <optional>

#include "geometry/overlay.hpp"

namespace throng {
namespace {

/// Positive within the half-plane.
double depth_of(Point p, HalfPlane half) { return ((half.by_x ? p.x : p.y) - half.at) * (half.is_below ? -1 : 1); }

/// -1 if a corner is too near to the line to tell.
int crossings_of(const Ring& ring, HalfPlane half) {
  constexpr double too_near = 1e-6;  // m
  int crossings = 0;
  double before = depth_of(ring.back(), half);
  for (const Point p : ring) {
    const double depth = depth_of(p, half);
    if (std::abs(depth) < too_near) return -1;
    crossings += (depth > 0) != (before > 0) ? 1 : 0;
    before = depth;
  }
  return crossings;
}

/// Nothing unless the line misses every hole, and enters the outline at most once.
std::optional<Polygon> simple_part(const Polygon& polygon, HalfPlane half) {
  const int crossings = crossings_of(polygon[0], half);
  if (crossings != 0 && crossings != 2) return std::nullopt;
  if (crossings == 0) return depth_of(polygon[0][0], half) > 0 ? polygon : Polygon{};
  Polygon part(1);
  for (std::size_t i = 1; i < polygon.size(); ++i) {
    if (crossings_of(polygon[i], half) != 0) return std::nullopt;
    if (depth_of(polygon[i][0], half) > 0) part.push_back(polygon[i]);
  }
  part[0].reserve(polygon[0].size() + 2);
  Point before = polygon[0].back();
  for (const Point p : polygon[0]) {
    const double from = depth_of(before, half);
    const double to = depth_of(p, half);
    if ((from > 0) != (to > 0)) {
      Point& meeting = part[0].emplace_back(before + (p - before) * (from / (from - to)));
      (half.by_x ? meeting.x : meeting.y) = half.at;
    }
    if (to > 0) part[0].push_back(p);
    before = p;
  }
  return part;
}

using Corners = std::array<std::size_t, 3>;

/// Empty if rounding, or a ring that touches itself, leaves no clear ear to cut off.
std::vector<Corners> cut_ears(const Ring& ring) {
  constexpr double flat = 1e-9;  // m2
  std::vector<std::size_t> left(ring.size());
  for (std::size_t i = 0; i < left.size(); ++i) left[i] = i;
  std::vector<Corners> triangles;
  for (std::size_t i = 0, misses = 0; left.size() >= 3; i = (i + 1) % left.size()) {
    const Corners ear{left[(i + left.size() - 1) % left.size()], left[i], left[(i + 1) % left.size()]};
    const Point a = ring[ear[0]];
    const Point b = ring[ear[1]];
    const Point c = ring[ear[2]];
    const auto is_in_the_way = [&](std::size_t k) {
      const Point p = ring[k];
      return k != ear[0] && k != ear[1] && k != ear[2] && cross(b - a, p - a) > -flat && cross(c - b, p - b) > -flat &&
             cross(a - c, p - c) > -flat;
    };
    if (cross(b - a, c - b) > flat && std::ranges::none_of(left, is_in_the_way)) {
      triangles.push_back(ear);
      left.erase(left.begin() + static_cast<std::ptrdiff_t>(i));
      misses = 0;
    } else if (++misses > left.size()) {
      return {};
    }
  }
  return triangles;
}

/// Swaps the side that two triangles share for the other diagonal, if the angles opposite it exceed a half turn.
bool flip(const Ring& ring, Corners& one, Corners& other) {
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t a = one[i];
      const std::size_t b = one[(i + 1) % 3];
      if (other[k] != b || other[(k + 1) % 3] != a) continue;
      const std::size_t c = one[(i + 2) % 3];
      const std::size_t d = other[(k + 2) % 3];
      const auto cotangent = [&](std::size_t at) {
        return dot(ring[a] - ring[at], ring[b] - ring[at]) / std::abs(cross(ring[a] - ring[at], ring[b] - ring[at]));
      };
      if (!(cotangent(c) + cotangent(d) < -1e-6)) return false;
      one = {c, a, d};
      other = {d, b, c};
      return true;
    }
  }
  return false;
}

}  // namespace

Shape part_beside(const Shape& shape, HalfPlane half) {
  Shape part;
  for (const Polygon& polygon : shape) {
    if (std::optional<Polygon> simple = simple_part(polygon, half)) {
      if (!simple->empty()) part.push_back(std::move(*simple));
      continue;
    }
    // Only the new cut may touch the shape: clipping along an existing side is where clippers go wrong.
    Box box = Box::of(polygon[0]).grown(1);
    Point& corner = half.is_below ? box.max : box.min;
    (half.by_x ? corner.x : corner.y) = half.at;
    append(part, clip({polygon}, box));
  }
  return part;
}

std::vector<std::array<Point, 3>> triangulate_small(const Polygon& polygon) {
  constexpr std::size_t most_corners = 24;
  const Ring& ring = polygon[0];
  if (polygon.size() > 1 || ring.size() > most_corners) return triangulate(polygon);
  std::vector<Corners> corners = cut_ears(ring);
  if (corners.empty()) return triangulate(polygon);
  bool is_changed = true;
  for (std::size_t pass = 0; is_changed && pass < most_corners; ++pass) {
    is_changed = false;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      for (std::size_t k = 0; k < i; ++k) is_changed |= flip(ring, corners[i], corners[k]);
    }
  }
  std::vector<std::array<Point, 3>> triangles;
  triangles.reserve(corners.size());
  for (const auto& [a, b, c] : corners) triangles.push_back({ring[a], ring[b], ring[c]});
  return triangles;
}

}  // namespace throng
