#include "crowd/clearance.hpp"

#include "base/four.hpp"

namespace throng {
namespace {

/// Visits the edges that neither of their own axes parts from the points by the margin, with the wider gap. Most are
/// parted.
template <class Visit>
void for_each_close(std::span<const Vec2> points, const std::vector<Edge>& edges, float margin, Visit&& visit) {
  for (std::size_t first = 0; first < edges.size(); first += 4) {
    const auto edge = [&](std::size_t k) -> const Edge& { return edges[std::min(first + k, edges.size() - 1)]; };
    const auto four = [&](auto&& part) { return Four{part(edge(0)), part(edge(1)), part(edge(2)), part(edge(3))}; };
    const Four from_x = four([](const Edge& e) { return e.from.x; });
    const Four from_y = four([](const Edge& e) { return e.from.y; });
    const Four along_x = four([](const Edge& e) { return e.along.x; });
    const Four along_y = four([](const Edge& e) { return e.along.y; });
    Four rightmost = Four{} + std::numeric_limits<float>::max();
    Four hindmost = rightmost;
    Four leftmost = -rightmost;
    Four foremost = leftmost;
    for (const Vec2 p : points) {
      const Four left = along_x * (p.y - from_y) - along_y * (p.x - from_x);
      const Four ahead = along_x * (p.x - from_x) + along_y * (p.y - from_y);
      rightmost = lesser(rightmost, left);
      leftmost = greater(leftmost, left);
      hindmost = lesser(hindmost, ahead);
      foremost = greater(foremost, ahead);
    }
    const Four length = four([](const Edge& e) { return e.length; });
    const Four gap = greater(greater(rightmost, -leftmost), greater(hindmost - length, -foremost));
    if (least_of(gap) >= margin) continue;
    for (std::size_t k = 0; k < 4 && first + k < edges.size(); ++k) {
      if (gap[k] < margin) visit(edge(k), gap[k]);
    }
  }
}

/// The sides of a hull, four at a time. The last is repeated to fill up.
class Sides {
 public:
  void set(const Hull& hull) {
    origin_ = hull[0];
    packs_.resize((hull.size() + 3) / 4);
    for (std::size_t first = 0; first < hull.size(); first += 4) {
      const auto side = [&](std::size_t k) { return std::min(first + k, hull.size() - 1); };
      const auto from = [&](std::size_t k) { return hull[side(k) == 0 ? hull.size() - 1 : side(k) - 1]; };
      const auto to = [&](std::size_t k) { return hull[side(k)]; };
      const Four to_x = Four{to(0).x, to(1).x, to(2).x, to(3).x};
      const Four to_y = Four{to(0).y, to(1).y, to(2).y, to(3).y};
      const Four x = Four{from(0).y, from(1).y, from(2).y, from(3).y} - to_y;
      const Four y = to_x - Four{from(0).x, from(1).x, from(2).x, from(3).x};
      const Four scale = 1 / root_of(x * x + y * y + 1e-20F);
      packs_[first / 4] = {x * scale, y * scale, (x * (to_x - origin_.x) + y * (to_y - origin_.y)) * scale};
    }
  }

  /// The inward normal of the side that a line reaches least far past.
  Vec2 least_passed(Vec2 from, Vec2 to) const {
    const Vec2 a = from - origin_;
    const Vec2 b = to - origin_;
    Pack best{{}, {}, Four{} + std::numeric_limits<float>::max()};
    for (const auto& [x, y, offset] : packs_) {
      const Four depth = greater(x * a.x + y * a.y, x * b.x + y * b.y) - offset;
      const auto is_less = depth < best.offset;
      best = {is_less ? x : best.x, is_less ? y : best.y, is_less ? depth : best.offset};
    }
    int least = 0;
    for (int k = 1; k < 4; ++k) least = best.offset[k] < best.offset[least] ? k : least;
    return {best.x[least], best.y[least]};
  }

 private:
  /// Inward normals, and how far along them the sides are from the origin.
  struct Pack {
    Four x;
    Four y;
    Four offset;
  };

  Vec2 origin_;
  std::vector<Pack> packs_;
};

/// By separating axes. The depth is 0 or less if the two are `margin` apart.
Intrusion intrusion(const Hull& hull, const Sides& sides, const Edge& edge, float margin) {
  const Vec2 inwards = sides.least_passed(edge.from, edge.to());
  Intrusion least{0, inwards,
                  edge.from + edge.along * (edge.length * static_cast<float>(dot(inwards, edge.along) > 0))};
  // Rounding can turn a very short side any way, so that other corners lie beyond it.
  least.depth = margin + dot(least.away, least.where - furthest_corner(hull, -least.away));
  if (least.depth <= 0) return least;

  // The edge's own axes, all at once.
  const Four axis_x{-edge.along.y, edge.along.y, edge.along.x, -edge.along.x};
  const Four axis_y{edge.along.x, -edge.along.x, edge.along.y, -edge.along.y};
  Four rear = Four{} + std::numeric_limits<float>::max();
  for (const Vec2 corner : hull)
    rear = lesser(rear, axis_x * (corner.x - edge.from.x) + axis_y * (corner.y - edge.from.y));
  const Four depths = margin + Four{0, 0, edge.length, 0} - rear;
  for (int k = 0; k < 4; ++k) {
    if (depths[k] >= least.depth) continue;
    const Vec2 axis{axis_x[k], axis_y[k]};
    least = {depths[k], axis, furthest_corner(hull, -axis)};
  }
  return least;
}

}  // namespace

void Clearance::look_round(const Box2& box, float margin) {
  edges_.find_in(box.grown(margin), walls_);
  std::erase_if(walls_, [](const Edge& edge) { return !edge.is_wall(); });
}

std::optional<Intrusion> Clearance::wall(const Hull& hull, float margin) const {
  static thread_local Sides sides;  // spares an allocation for each crowd and cycle
  bool has_sides = false;
  std::optional<Intrusion> found;
  for_each_close(hull, walls_, margin, [&](const Edge& edge, float gap) {
    if (found && margin - gap <= found->depth) return;
    if (!std::exchange(has_sides, true)) sides.set(hull);
    const Intrusion candidate = intrusion(hull, sides, edge, margin);
    if (candidate.depth > (found ? found->depth : 0)) found = candidate;
  });
  return found;
}

bool Clearance::is_wall_between(Vec2 a, Vec2 b) const {
  return std::any_of(walls_.begin(), walls_.end(),
                     [&](const Edge& wall) { return crossing(a, b, wall.from, wall.to()) != 0; });
}

}  // namespace throng
