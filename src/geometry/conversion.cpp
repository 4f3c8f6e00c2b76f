#include "geometry/conversion.hpp"

namespace throng {
namespace {

struct Vertex {
  Point written;
  Point converted;
};

/// Adds the points after `from`, up to `to`.
void follow(const Vertex& from, const Vertex& to, const Conversion& convert, int halvings_left, Path& path) {
  constexpr double always_straight = 20;  // m
  if (halvings_left > 0 && length(to.converted - from.converted) > always_straight) {
    const Point halfway = (from.written + to.written) / 2;
    const Vertex middle{halfway, convert(halfway)};
    if (std::abs(cross(middle.converted - from.converted, unit(to.converted - from.converted))) > projection_error) {
      follow(from, middle, convert, halvings_left - 1, path);
      follow(middle, to, convert, halvings_left - 1, path);
      return;
    }
  }
  path.push_back(to.converted);
}

}  // namespace

Path converted(const Path& line, const Conversion& convert) {
  constexpr int most_halvings = 10;  // enough for a side as long as the largest ground
  Path path;
  Vertex last;
  for (const Point p : line) {
    const Vertex next{p, convert(p)};
    follow(last, next, convert, path.empty() ? 0 : most_halvings, path);
    last = next;
  }
  return path;
}

Shape converted(Shape shape, const Conversion& convert) {
  for (Polygon& polygon : shape) {
    for (Ring& ring : polygon) {
      ring.push_back(ring.front());
      ring = converted(ring, convert);
      ring.pop_back();
    }
  }
  return shape;
}

}  // namespace throng
