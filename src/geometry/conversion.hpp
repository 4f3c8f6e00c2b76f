#pragma once

#include <functional>

#include "geometry/shape.hpp"

namespace throng {

using Conversion = std::function<Point(Point)>;

/// How far a converted side may lie from the true curve.
constexpr double projection_error = 0.001;  // m

/// A side that is straight in one system is curved in another, so a long one gets more points.
Path converted(const Path& line, const Conversion& convert);
Shape converted(Shape shape, const Conversion& convert);

}  // namespace throng
