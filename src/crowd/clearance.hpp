#pragma once

#include <optional>

#include "geometry/hull.hpp"
#include "site/edges.hpp"

namespace throng {

/// An edge that a hull is too near to.
struct Intrusion {
  /// How far the hull must move along `away` to be clear.
  float depth = 0;
  Vec2 away;
  /// The point of the hull's outline, or of the edge, that is deepest.
  Vec2 where;
};

/// Keeps hulls off walls.
class Clearance {
 public:
  explicit Clearance(const Edges& edges) : edges_(edges) {}

  /// Gathers the walls within the margin of the box, for the tests below.
  void look_round(const Box2& box, float margin);
  const std::vector<Edge>& walls() const { return walls_; }
  /// The deepest.
  std::optional<Intrusion> wall(const Hull& hull, float margin) const;
  bool is_wall_between(Vec2 a, Vec2 b) const;

 private:
  const Edges& edges_;
  std::vector<Edge> walls_;
};

}  // namespace throng
