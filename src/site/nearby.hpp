#pragma once

#include "base/workers.hpp"
#include "geometry/shape.hpp"

namespace throng {

/// Calls visit(i, part) for each box that is not empty, in parallel. The part holds at least what the shape has in that
/// box. Clipping the whole shape for each box would take the product of their sizes.
void for_parts_in(const Shape& shape, const std::vector<Box>& boxes, const Workers& workers,
                  const std::function<void(std::size_t, const Shape&)>& visit);

}  // namespace throng
