#include "crowd/clearance.hpp"

namespace throng {
namespace {

/// By separating axes. The depth is 0 or less if the two are `margin` apart.
Intrusion intrusion(const Hull& hull, const Edge& edge, float margin) {
  Intrusion least{.depth = std::numeric_limits<float>::max()};
  const Vec2 end = edge.to();
  for (const Vec2 axis : {left_of(edge.along), -left_of(edge.along), edge.along, -edge.along}) {
    const Vec2 corner = furthest_corner(hull, -axis);
    const float depth = margin + std::max(dot(axis, edge.from - corner), dot(axis, end - corner));
    if (depth < least.depth) least = {depth, axis, corner};
    if (depth <= 0) return least;
  }
  Vec2 from = hull.back();
  for (const Vec2 to : hull) {
    const Vec2 inwards = left_of(unit(to - from));
    const Vec2 tip = dot(inwards, edge.along) > 0 ? end : edge.from;
    const float depth = margin + dot(inwards, tip - from);
    if (depth < least.depth) least = {depth, inwards, tip};
    if (depth <= 0) break;
    from = to;
  }
  return least;
}

struct Deepest {
  const Hull& hull;
  float margin;
  Box2 reach = Box2::of(hull).grown(margin);
  std::optional<Intrusion> found;

  void test(const Edge& edge) {
    if (!edge.box().overlaps(reach)) return;
    const Intrusion candidate = intrusion(hull, edge, margin);
    if (candidate.depth > (found ? found->depth : 0)) found = candidate;
  }
};

}  // namespace

void Clearance::look_round(const Box2& box, float margin) {
  const Edges& edges = world_.site.edges();
  edges.collect(box.grown(margin), near_);
  std::erase_if(near_, [&](std::uint32_t index) {
    const Edge& edge = edges[index];
    return edge.kind == Edge::Kind::zone ||
           (edge.kind == Edge::Kind::barrier && !world_.gates.is_closed_barrier(edge.index));
  });
}

std::optional<Intrusion> Clearance::wall(const Hull& hull, float margin) const {
  if (near_.empty()) return std::nullopt;
  Deepest deepest{hull, margin};
  for (const std::uint32_t index : near_) {
    if (const Edge& edge = world_.site.edges()[index]; edge.kind != Edge::Kind::exit) deepest.test(edge);
  }
  return deepest.found;
}

std::optional<Intrusion> Clearance::outlet(const Hull& hull, float margin, bool is_queue) const {
  if (near_.empty()) return std::nullopt;
  Deepest deepest{hull, margin};
  for (const std::uint32_t index : near_) {
    const Edge& edge = world_.site.edges()[index];
    if (edge.kind == Edge::Kind::exit) deepest.test(edge);
    if (is_queue && edge.begins_at_corner) deepest.test({edge.from, edge.along});
  }
  return deepest.found;
}

}  // namespace throng
