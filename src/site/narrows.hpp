#pragma once

#include <vector>

#include "site/site.hpp"

namespace throng {

/// The ground round exits, and round gaps that are too narrow to show on a density grid.
class Narrows {
 public:
  explicit Narrows(const Site& site) : site_(site) {}

  bool contains(Vec2 p) {
    if (is_marked_.empty()) find();
    const int cell = cells_.find(cells_.cell_at(p));
    return cell >= 0 && is_marked_[cell];
  }

 private:
  /// Left until it is needed, since a run may never ask.
  void find();
  /// Everything within reach of the line.
  void mark(Vec2 from, Vec2 to);

  const Site& site_;
  TileIndex cells_;
  std::vector<bool> is_marked_;
};

}  // namespace throng
