#pragma once

#include <memory>
#include <vector>

#include "base/vec2.hpp"

namespace throng {

/// Finds which of many boxes overlap another, by GEOS's R-tree. For one thread.
class BoxIndex {
 public:
  explicit BoxIndex(const std::vector<Box>& boxes);

  /// Their indices, in order.
  std::vector<std::size_t> overlapping(const Box& box) const;

 private:
  struct Tree;
  std::shared_ptr<Tree> tree_;
};

}  // namespace throng
