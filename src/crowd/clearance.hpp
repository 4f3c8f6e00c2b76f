#pragma once

#include <optional>

#include "geometry/hull.hpp"
#include "world/world.hpp"

namespace throng {

/// An edge that a hull is too near to.
struct Intrusion {
  /// How far the hull must move along `away` to be clear.
  float depth = 0;
  Vec2 away;
  /// The point of the hull's outline, or of the edge, that is deepest.
  Vec2 where;
};

/// Keeps hulls off what dormant civilians must not meet.
class Clearance {
 public:
  explicit Clearance(const World& world) : world_(world) {}

  /// Gathers the edges within the margin of the box, for the tests below.
  void look_round(const Box2& box, float margin);
  /// Whether they include all that are in this box.
  bool has_seen(const Box2& box) const { return seen_.contains(box.min) && seen_.contains(box.max); }
  /// Whether there are none.
  bool is_open_ground() const { return walls_.empty() && exits_.empty(); }
  /// The deepest of walls and closed barriers.
  std::optional<Intrusion> wall(const Hull& hull, float margin) const;
  bool is_wall_between(Vec2 a, Vec2 b) const;
  /// The deepest of exits and, for a queue, of corners. How fast a queue drains is settled there, person by person.
  std::optional<Intrusion> outlet(const Hull& hull, float margin, bool is_queue);

 private:
  const World& world_;
  Box2 seen_;
  /// With closed barriers.
  std::vector<Edge> walls_;
  std::vector<Edge> exits_;
  /// As edges of no length.
  std::vector<Edge> corners_;
};

}  // namespace throng
