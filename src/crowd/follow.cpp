#include "crowd/follow.hpp"

#include <array>

namespace throng {
namespace {

/// A displacement that is linear in position, with the spread of the points that it was fitted to.
class Drift {
 public:
  Drift(const std::vector<Walker>& cover, float seconds, bool is_rigid) : is_rigid_(is_rigid) {
    const float share = 1 / static_cast<float>(cover.size());
    const auto before = [&](const Walker& agent) { return agent.position - agent.velocity * seconds; };
    for (const Walker& agent : cover) centre_ += (before(agent) - cover[0].position) * share;
    centre_ += cover[0].position;
    for (const Walker& agent : cover) {
      const Vec2 offset = before(agent) - centre_;
      spread_.x_axis += offset * (offset.x * share);
      spread_.y_axis += offset * (offset.y * share);
    }
    steady_spread();
    for (const Walker& agent : cover) add(before(agent), agent.velocity * (seconds * share));
  }

  /// From a place in the frame to its displacement.
  Affine of_places(const Affine& frame) const {
    return {shift_(frame.origin - centre_), shift_.linear(frame.x_axis), shift_.linear(frame.y_axis)};
  }
  /// The least change that moves this point by this much.
  void nudge(Vec2 p, Vec2 by) { add(p, by / (1 + dot(leverage(p), p - centre_))); }

 private:
  /// Without a least spread in every direction, a few agents' jostling would shear a narrow crowd into a sliver.
  void steady_spread() {
    constexpr float least = 1.5F;  // m2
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

/// The most by which the frame has changed any length, as a share of it.
float strain_of(const Affine& frame) {
  const Vec2 a = frame.x_axis;
  const Vec2 b = frame.y_axis;
  // The singular values are the sum and difference of these.
  const float turning = length(Vec2{a.x + b.y, a.y - b.x}) / 2;
  const float shearing = length(Vec2{a.x - b.y, a.y + b.x}) / 2;
  return frame.determinant() > 0 ? std::abs(turning - 1) + shearing : 1;
}

/// Boundary agents stand inside the hull, so they do not feel it when a corner runs into a jam. The corner gives way.
void hold_back(const Crowd& crowd, float seconds, const Standstill& standstill, Drift& drift) {
  constexpr float creep = 0.1F;     // m/s into those who have just come to a standstill
  constexpr float firmness = 0.3F;  // m/s less for each person/m2 beyond that
  Vec2 before = crowd.hull.back();
  for (const Vec2 corner : crowd.hull) {
    for (const Vec2 place : {corner, (corner + std::exchange(before, corner)) / 2}) {
      const Vec2 p = crowd.frame(place);
      const float excess = standstill.everyone.at(p).density - standstill.density;
      if (excess <= 0) continue;
      // Never backwards: that would squeeze the crowd itself, and feed the excess.
      const float allowed = std::max(0.0F, creep - firmness * excess) * seconds;
      const Vec2 outwards = unit(p - crowd.frame.origin);
      const float advance = dot(drift.of_places(crowd.frame)(place), outwards);
      if (advance > allowed) drift.nudge(p, outwards * (allowed - advance));
    }
  }
}

bool move_frame(Crowd& crowd, float seconds, bool is_rigid, Clearance& clearance, const Standstill& standstill) {
  constexpr int most_nudges = 6;
  constexpr float least_share = 0.4F;  // of a standstill; a looser crowd has room for an overlap
  constexpr float overshoot = 0.02F;   // m
  constexpr float most_strain = 0.7F;  // beyond it a hull could be turned inside out
  const float furthest = 1.5F * crowd.pace.speed * seconds + 0.3F;  // m
  Drift drift(crowd.cover, seconds, is_rigid);
  if (crowd.density > least_share * standstill.density) hold_back(crowd, seconds, standstill, drift);
  static thread_local Hull hull;  // spares an allocation for each crowd and cycle
  hull.resize(crowd.hull.size());
  for (int nudges = 0; nudges <= most_nudges; ++nudges) {
    const Affine move = drift.of_places(crowd.frame);
    const Affine frame{crowd.frame.origin + move.origin, crowd.frame.x_axis + move.x_axis,
                       crowd.frame.y_axis + move.y_axis};
    // A cover that is bunched or nearly on a line can swing the far corners much further than it moved itself.
    if (strain_of(frame) > most_strain ||
        std::ranges::any_of(crowd.hull, [&](Vec2 corner) { return length_squared(move(corner)) > square(furthest); }))
      return false;
    std::ranges::transform(crowd.hull, hull.begin(), frame);
    if (nudges == 0) clearance.look_round(Box2::of(hull), 2 * furthest);
    if (const auto wall = clearance.wall(hull, rules::wall_margin)) {
      drift.nudge(wall->where, wall->away * (wall->depth + overshoot));
      continue;
    }
    // A narrow hull can clear a wall on its far side. Any one corner shows that.
    if (clearance.is_wall_between(crowd.frame(crowd.hull[0]), hull[0])) return false;
    crowd.frame = frame;
    crowd.flow = {move.origin / seconds, move.x_axis / seconds, move.y_axis / seconds};
    return true;
  }
  return false;
}

void take_wear(Crowd& crowd, float seconds) {
  constexpr float neighbourhood = 1;   // m, over which a strain matters
  constexpr float pace_weight = 0.7F;  // so that a hop can make up for it
  float strayed = 0;
  for (std::size_t i = 0; i < crowd.cover.size(); ++i)
    strayed += length_squared(crowd.cover[i].position - crowd.frame(crowd.anchors[i]));
  crowd.age += seconds;
  crowd.misfit = std::sqrt(strayed / static_cast<float>(crowd.cover.size()));
  crowd.wear = std::max({crowd.misfit, neighbourhood * strain_of(crowd.frame),
                         pace_weight * crowd.pace_spread * length(crowd.frame.origin - crowd.origin_when_revised)});
}

}  // namespace

float sector_of(const Crowd& crowd) {
  constexpr float share = 0.15F;
  constexpr float blur = 4;  // m
  return share * std::max(0.0F, std::sqrt(static_cast<float>(crowd.size()) / std::max(1.0F, crowd.density)) - blur);
}

void feel_squeeze(Crowd& crowd, const DensityGrid& density) {
  // The looser a crowd, the more room it has to spare.
  const float most = crowd.density + std::max(0.65F, 1.8F - 0.3F * crowd.density);  // persons/m2
  Vec2 before = crowd.hull.back();
  crowd.is_squeezed = std::ranges::any_of(crowd.hull, [&](Vec2 corner) {
    return density.at(crowd.frame(corner)).density > most ||
           density.at(crowd.frame((corner + std::exchange(before, corner)) / 2)).density > most;
  });
}

void follow(Crowd& crowd, float seconds, const Tolerance& tolerance, Clearance& clearance,
            const Standstill& standstill) {
  crowd.heading = {};
  crowd.density = 0;
  for (const Walker& agent : crowd.cover) {
    crowd.heading += agent.heading;
    crowd.density += agent.density / static_cast<float>(crowd.cover.size());
  }
  crowd.heading = unit(crowd.heading);
  crowd.flow = {{}, {}, {}};
  if (!move_frame(crowd, seconds, tolerance.is_rigid, clearance, standstill)) crowd.is_broken = true;
  take_wear(crowd, seconds);
}

}  // namespace throng
