#include "geometry/shape.hpp"

#include <iterator>

namespace throng {

double signed_area(const Ring& ring) {
  double twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) twice += cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  return twice / 2;
}

double perimeter(const Ring& ring) {
  double sum = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) sum += length(ring[(i + 1) % ring.size()] - ring[i]);
  return sum;
}

double area(const Polygon& polygon) {
  double sum = 0;
  for (const Ring& ring : polygon) sum += std::abs(signed_area(ring)) * (&ring == polygon.data() ? 1 : -1);
  return sum;
}

double area(const Shape& shape) {
  double sum = 0;
  for (const Polygon& polygon : shape) sum += area(polygon);
  return sum;
}

double mean_width(const Shape& shape) {
  double outline = 0;
  for_each_side(shape, [&](Point a, Point b) { outline += length(b - a); });
  return outline > 0 ? 2 * area(shape) / outline : 0;
}

Box bounds(const Shape& shape) {
  Box box;
  for_each_side(shape, [&](Point a, Point) { box.include(a); });
  return box;
}

Shape rectangle(const Box& box) {
  return {Polygon{Ring{box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}}}};
}

Shape transformed(Shape shape, const std::function<Point(Point)>& map) {
  for (Polygon& polygon : shape) {
    for (Ring& ring : polygon) {
      for (Point& p : ring) p = map(p);
    }
  }
  return shape;
}

void append(Shape& shape, Shape more) { std::move(more.begin(), more.end(), std::back_inserter(shape)); }

}  // namespace throng
