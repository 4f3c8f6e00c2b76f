#include "site/wall_faces.hpp"

#include "geometry/overlay.hpp"

namespace throng {
namespace {

constexpr double hair = 1e-3;  // m

/// The stretches of the side from a to b, in metres from a, that have some of the shape beside them.
std::vector<std::pair<double, double>> covered(const Shape& shape, Point a, Point b, double before, double behind) {
  const Point along = unit(b - a);
  const Shape seen = transformed(shape, [&](Point p) { return Point{dot(along, p - a), cross(along, p - a)}; });
  const Box beside{{0, -behind}, {length(b - a), before}};
  if (!bounds(seen).overlaps(beside)) return {};
  std::vector<std::pair<double, double>> parts;
  for (const Polygon& part : intersect(seen, rectangle(beside))) {
    const Box box = Box::of(part[0]);
    if (box.size().x > hair) parts.emplace_back(box.min.x, box.max.x);
  }
  std::sort(parts.begin(), parts.end());
  std::vector<std::pair<double, double>> merged;
  for (const auto& [from, to] : parts) {
    if (merged.empty() || from > merged.back().second) merged.emplace_back(from, to);
    merged.back().second = std::max(merged.back().second, to);
  }
  return merged;
}

bool runs_on(const Path& line, const Path& next) {
  constexpr double sharpest_bend = 0.8;  // its cosine: 37 degrees
  constexpr double widest_break = 0.01;  // m
  return length(next[0] - line.back()) < widest_break &&
         dot(unit(line.back() - line[line.size() - 2]), unit(next[1] - next[0])) > sharpest_bend;
}

}  // namespace

double Face::width() const {
  double sum = 0;
  for (std::size_t i = 1; i < line.size(); ++i) sum += length(line[i] - line[i - 1]);
  return sum;
}

Shape Face::band(double from, double to) const {
  Ring ring(2 * line.size());
  for (std::size_t i = 0; i < line.size(); ++i) {
    const Point before = unit(line[i] - line[i > 0 ? i - 1 : 0]);
    const Point after = unit(line[std::min(i + 1, line.size() - 1)] - line[i]);
    const Point normal = left_of(unit(before + after));
    ring[i] = line[i] + normal * from;
    ring[ring.size() - 1 - i] = line[i] + normal * to;
  }
  return repair({ring});
}

Face Face::extended(double by) const {
  Path path = line;
  for (int end = 0; end < 2; ++end) {
    double left = by;
    while (path.size() > 2 && length(path.back() - path[path.size() - 2]) < hair - left) {
      left += length(path.back() - path[path.size() - 2]);
      path.pop_back();
    }
    path.back() += unit(path.back() - path[path.size() - 2]) * left;
    std::reverse(path.begin(), path.end());
  }
  return {path};
}

std::vector<Face> faces_along(const Shape& shape, const Shape& ground, double before, double behind) {
  const Box near = bounds(shape).grown(std::max(before, behind));
  std::vector<Face> faces;
  for (const Polygon& polygon : ground) {
    for (const Ring& ring : polygon) {
      const std::size_t first = faces.size();
      for (std::size_t i = 0; i < ring.size(); ++i) {
        const Point a = ring[i];
        const Point b = ring[(i + 1) % ring.size()];
        if (!Box::of(std::array{a, b}).overlaps(near)) continue;
        for (const auto& [from, to] : covered(shape, a, b, before, behind)) {
          const Path part{a + unit(b - a) * from, a + unit(b - a) * to};
          if (faces.size() > first && runs_on(faces.back().line, part)) {
            faces.back().line.push_back(part[1]);
          } else {
            faces.push_back({part});
          }
        }
      }
      // The ring may begin in the middle of a face.
      if (faces.size() > first + 1 && runs_on(faces.back().line, faces[first].line)) {
        faces[first].line.insert(faces[first].line.begin(), faces.back().line.begin(), faces.back().line.end() - 1);
        faces.pop_back();
      }
    }
  }
  std::stable_sort(faces.begin(), faces.end(),
                   [](const Face& a, const Face& b) { return a.width() > b.width() + hair; });
  return faces;
}

}  // namespace throng
