#pragma once

#include <functional>
#include <vector>

#include "base/vec2.hpp"

namespace throng {

using Path = std::vector<Point>;
/// A closed path. The first point is not repeated at the end.
using Ring = std::vector<Point>;
/// The outline, then the holes. After `repair` or any overlay, the inside lies to the left of every ring.
using Polygon = std::vector<Ring>;
using Shape = std::vector<Polygon>;

/// Positive when anticlockwise.
double signed_area(const Ring& ring);
double perimeter(const Ring& ring);
double area(const Polygon& polygon);
double area(const Shape& shape);
/// Twice the area over the perimeter: the width of a strip.
double mean_width(const Shape& shape);
Box bounds(const Shape& shape);
Shape rectangle(const Box& box);
Shape transformed(Shape shape, const std::function<Point(Point)>& map);
void append(Shape& shape, Shape more);

template <class Visit>
void for_each_side(const Shape& shape, Visit&& visit) {
  for (const Polygon& polygon : shape) {
    for (const Ring& ring : polygon) {
      for (std::size_t i = 0; i < ring.size(); ++i) visit(ring[i], ring[i + 1 == ring.size() ? 0 : i + 1]);
    }
  }
}

}  // namespace throng
