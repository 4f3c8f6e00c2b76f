#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

namespace throng {

template <class T>
struct Vector {
  T x{};
  T y{};

  friend constexpr Vector operator+(Vector a, Vector b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Vector operator-(Vector a, Vector b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Vector operator-(Vector a) { return {-a.x, -a.y}; }
  friend constexpr Vector operator*(Vector a, T factor) { return {a.x * factor, a.y * factor}; }
  friend constexpr Vector operator/(Vector a, T divisor) { return {a.x / divisor, a.y / divisor}; }
  friend constexpr bool operator==(Vector, Vector) = default;
  constexpr Vector& operator+=(Vector other) { return *this = *this + other; }
  constexpr Vector& operator-=(Vector other) { return *this = *this - other; }
};

/// Metres from the site's origin. Floats cannot hold survey coordinates.
using Vec2 = Vector<float>;
/// The scenario's own coordinates.
using Point = Vector<double>;

constexpr Vec2 to_vec2(Point p) { return {static_cast<float>(p.x), static_cast<float>(p.y)}; }
constexpr Point to_point(Vec2 v) { return {v.x, v.y}; }

template <class T>
constexpr T square(T value) {
  return value * value;
}
template <class T>
constexpr T dot(Vector<T> a, Vector<T> b) {
  return a.x * b.x + a.y * b.y;
}
template <class T>
constexpr T cross(Vector<T> a, Vector<T> b) {
  return a.x * b.y - a.y * b.x;
}
/// A quarter turn anticlockwise.
template <class T>
constexpr Vector<T> left_of(Vector<T> v) {
  return {-v.y, v.x};
}
template <class T>
constexpr T length_squared(Vector<T> v) {
  return dot(v, v);
}
template <class T>
T length(Vector<T> v) {
  return std::sqrt(dot(v, v));
}
/// Zero stays zero.
template <class T>
Vector<T> unit(Vector<T> v) {
  return v * (1 / std::sqrt(dot(v, v) + static_cast<T>(1e-20)));
}
template <class T>
Vector<T> turned(Vector<T> v, T radians) {
  return v * std::cos(radians) + left_of(v) * std::sin(radians);
}
template <class T>
Vector<T> nearest_on_segment(Vector<T> p, Vector<T> a, Vector<T> b) {
  const T share = dot(p - a, b - a) / (length_squared(b - a) + static_cast<T>(1e-20));
  return a + (b - a) * std::clamp<T>(share, 0, 1);
}
/// +1 if the move crosses segment a-b from its left to its right, -1 the other way, otherwise 0.
template <class T>
int crossing(Vector<T> from, Vector<T> to, Vector<T> a, Vector<T> b) {
  const bool was_left = cross(b - a, from - a) > 0;
  if (was_left == (cross(b - a, to - a) > 0)) return 0;
  if ((cross(to - from, a - from) > 0) == (cross(to - from, b - from) > 0)) return 0;
  return was_left ? 1 : -1;
}

/// An axis-aligned box, empty until it includes a point.
template <class T>
struct Bounds {
  Vector<T> min{std::numeric_limits<T>::max(), std::numeric_limits<T>::max()};
  Vector<T> max{std::numeric_limits<T>::lowest(), std::numeric_limits<T>::lowest()};

  template <class Points>
  static Bounds of(const Points& points) {
    Bounds box;
    for (const Vector<T>& p : points) box.include(p);
    return box;
  }
  void include(Vector<T> p) {
    min = {std::min(min.x, p.x), std::min(min.y, p.y)};
    max = {std::max(max.x, p.x), std::max(max.y, p.y)};
  }
  bool empty() const { return min.x > max.x; }
  Vector<T> size() const { return max - min; }
  Vector<T> centre() const { return (min + max) / 2; }
  T longer_side() const { return std::max(size().x, size().y); }
  Bounds grown(T by) const { return {min - Vector<T>{by, by}, max + Vector<T>{by, by}}; }
  bool contains(Vector<T> p) const { return p.x >= min.x && p.x <= max.x && p.y >= min.y && p.y <= max.y; }
  bool overlaps(const Bounds& b) const {
    return min.x <= b.max.x && b.min.x <= max.x && min.y <= b.max.y && b.min.y <= max.y;
  }
};
using Box2 = Bounds<float>;
using Box = Bounds<double>;

/// p -> origin + x_axis * p.x + y_axis * p.y
struct Affine {
  Vec2 origin;
  Vec2 x_axis{1, 0};
  Vec2 y_axis{0, 1};

  Vec2 linear(Vec2 p) const { return x_axis * p.x + y_axis * p.y; }
  Vec2 operator()(Vec2 p) const { return origin + linear(p); }
  float determinant() const { return cross(x_axis, y_axis); }
  /// The point that maps to `p`.
  Vec2 undo(Vec2 p) const { return Vec2{cross(p - origin, y_axis), cross(x_axis, p - origin)} / determinant(); }
};

}  // namespace throng
