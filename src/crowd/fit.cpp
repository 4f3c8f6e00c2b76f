#include "crowd/fit.hpp"

namespace throng {
namespace {

/// A displacement that is linear in position, with the spread of the points that it was fitted to.
class Drift {
 public:
  Drift(const std::vector<BoundaryAgent>& cover, bool is_rigid) : is_rigid_(is_rigid) {
    const float share = 1 / static_cast<float>(cover.size());
    for (const BoundaryAgent& agent : cover) centre_ += (agent.before - cover[0].before) * share;
    centre_ += cover[0].before;

    for (const BoundaryAgent& agent : cover) {
      const Vec2 offset = agent.before - centre_;
      spread_.x_axis += offset * (offset.x * share);
      spread_.y_axis += offset * (offset.y * share);
    }
    steady_spread();
    for (const BoundaryAgent& agent : cover) add(agent.before, (agent.walker.position - agent.before) * share);
  }

  Vec2 mean() const { return shift_.origin; }
  Vec2 operator()(Vec2 p) const { return p + shift_(p - centre_); }
  Affine after(const Affine& frame) const {
    return {(*this)(frame.origin), frame.x_axis + shift_.linear(frame.x_axis),
            frame.y_axis + shift_.linear(frame.y_axis)};
  }
  /// From a point to its velocity, if the drift took this long.
  Affine flow(float seconds) const {
    return {shift_(-centre_) / seconds, shift_.x_axis / seconds, shift_.y_axis / seconds};
  }
  /// The least change that moves this point by this much.
  void nudge(Vec2 p, Vec2 by) { add(p, by / (1 + dot(leverage(p), p - centre_))); }

 private:
  /// Without a least spread in every direction, a few agents' jostling would shear a narrow crowd into a sliver.
  void steady_spread() {
    constexpr float least = 4;  // m2
    Vec2& x = spread_.x_axis;
    Vec2& y = spread_.y_axis;
    const float narrowest = (x.x + y.y) / 2 - length(Vec2{(x.x - y.y) / 2, x.y});
    x.x += std::max(0.0F, least - narrowest);
    y.y += std::max(0.0F, least - narrowest);
  }
  Vec2 leverage(Vec2 p) const { return is_rigid_ ? Vec2{} : spread_.undo(p - centre_); }
  void add(Vec2 p, Vec2 move) {
    const Vec2 lever = leverage(p);
    shift_.origin += move;
    shift_.x_axis += move * lever.x;
    shift_.y_axis += move * lever.y;
  }

  bool is_rigid_;
  Vec2 centre_;
  Affine spread_{{}, {}, {}};
  Affine shift_{{}, {}, {}};
};

}  // namespace

Passage follow_cover(Crowd& crowd, const CrowdRules& rules, Clearance& clearance, float seconds) {
  constexpr int most_nudges = 6;
  constexpr float overshoot = 0.03F;                             // m
  constexpr float least_share_kept = 0.5F;                       // of the area
  const float furthest = 2 * crowd.free_speed * seconds + 0.5F;  // m
  crowd.flow = {{}, {}, {}};
  crowd.velocity = {};
  if (crowd.cover.empty()) return Passage::blocked;
  Drift drift(crowd.cover, rules.is_rigid);
  static thread_local Hull hull;  // spares an allocation for each crowd and second
  hull.resize(crowd.hull.size());
  for (int nudges = 0; nudges <= most_nudges; ++nudges) {
    const Affine frame = drift.after(crowd.frame);
    // Nudges from both sides could turn a thin hull inside out, and no wall would then be seen.
    if (frame.determinant() < least_share_kept * crowd.frame.determinant()) break;
    std::transform(crowd.hull.begin(), crowd.hull.end(), hull.begin(), frame);
    // A cover that is bunched or nearly on a line can swing the far corners much further than it moved itself.
    const auto is_near = [&](Vec2 moved, Vec2 corner) {
      return length_squared(moved - crowd.frame(corner)) <= square(furthest);
    };
    if (!std::equal(hull.begin(), hull.end(), crowd.hull.begin(), is_near)) break;
    const Box2 box = Box2::of(hull);
    if (nudges == 0 || !clearance.has_seen(box.grown(rules.wall_margin)))
      clearance.look_round(box, rules.outlet_margin);
    const auto wall = clearance.wall(hull, rules.wall_margin);
    if (wall && wall->depth > rules.standards_at(crowd.density).deepest_nudge) break;
    if (wall) {
      drift.nudge(wall->where, wall->away * (wall->depth + overshoot));
      continue;
    }
    // A narrow hull can clear a wall on its far side. Any one corner shows that.
    if (clearance.is_wall_between(crowd.frame(crowd.hull[0]), hull[0])) break;
    crowd.frame = frame;
    crowd.flow = drift.flow(seconds);
    crowd.velocity = drift.mean() / seconds;
    if (clearance.is_open_ground()) return Passage::clear;
    return clearance.outlet(hull, rules.outlet_margin,
                            rules.is_queue(static_cast<float>(crowd.size()), hull, crowd.density))
               ? Passage::at_outlet
               : Passage::clear;
  }
  return Passage::blocked;
}

bool has_room(const Hull& hull, int people, float felt_density, const CrowdRules& rules, Clearance& clearance) {
  const Box2 box = Box2::of(hull);
  if (box.longer_side() > 1.3F * rules.widest) return false;
  const float margin = rules.outlet_margin + rules.outlet_slice;
  clearance.look_round(box, margin);
  return !clearance.wall(hull, rules.wall_margin) &&
         !clearance.outlet(hull, margin, rules.is_queue(static_cast<float>(people), hull, felt_density));
}

float stretch_between(const Affine& before, const Affine& after) {
  const Affine back{{}, before.x_axis, before.y_axis};
  const Vec2 a = after.linear(back.undo({1, 0}));
  const Vec2 b = after.linear(back.undo({0, 1}));
  // The singular values are the sum and difference of these.
  const float turning = length(Vec2{a.x + b.y, a.y - b.x}) / 2;
  const float shearing = length(Vec2{a.x - b.y, a.y + b.x}) / 2;
  return std::max(turning + shearing, 1 / std::max(1e-3F, turning - shearing));
}

}  // namespace throng
