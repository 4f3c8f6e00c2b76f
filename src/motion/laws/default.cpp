// The default law. docs/models.md gives its equations. Highway compiles this file once for each instruction set.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)  // their vectors cannot be members

#include <numbers>

#include "motion/force_law.hpp"
#include "motion/surroundings.hpp"
#include "routing/speed_density.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "motion/laws/default.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace throng::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Lanes = hn::CappedTag<float, 16>;
using Floats = hn::Vec<Lanes>;

constexpr float kernel_peak = 3 / (std::numbers::pi_v<float> * square(sensing_radius));  // 1/m2
constexpr float gradient_scale = kernel_peak * 8 / square(sensing_radius);

constexpr float personal_space = 0.08F;  // m beyond the body
constexpr float wall_space = 0.03F;      // the same, from a wall
constexpr float pushing_space = -0.02F;  // m; bodies give a little

// A headway counts where little of the sensing kernel lies on the ground. One wall alone leaves 0.65.
constexpr float narrow_share = 0.66F;
constexpr float single_file_share = 0.58F;

/// What differs between the profiles. Fitted to the cases in docs/validation.md.
struct Temperament {
  SpeedDensity curve;
  float look_ahead;  // m
  float urge;        // m/s for each person/m3 of density falling ahead
  /// How much denser it feels where walls close in.
  float wall_drag;
};

Temperament temperament_of(Profile profile) {
  const SpeedDensity curve = SpeedDensity::of(profile);
  if (profile == Profile::design) return {.curve = curve, .look_ahead = 0.4F, .urge = 0.045F, .wall_drag = 0.1F};
  return {.curve = curve, .look_ahead = 0.27F, .urge = 0.9F, .wall_drag = 3.5F};
}

HWY_INLINE Floats all(float value) { return hn::Set(Lanes(), value); }
HWY_INLINE Floats load(const float* column, std::size_t slot) { return hn::LoadU(Lanes(), column + slot); }
HWY_INLINE void store(Floats value, float* column, std::size_t slot) { hn::StoreU(value, Lanes(), column + slot); }
HWY_INLINE Floats positive(Floats value) { return hn::Max(value, all(0)); }
HWY_INLINE Floats within(Floats value, float low, float high) { return hn::Min(hn::Max(value, all(low)), all(high)); }
/// From 0 at one value to 1 at the other.
HWY_INLINE Floats ramp(Floats value, float zero_at, float one_at) {
  return within(hn::MulSub(value, all(1 / (one_at - zero_at)), all(zero_at / (one_at - zero_at))), 0, 1);
}
HWY_INLINE Floats between(float at_zero, float at_one, Floats share) {
  return hn::MulAdd(share, all(at_one - at_zero), all(at_zero));
}

struct Pair {
  Floats x;
  Floats y;
};

HWY_INLINE Pair load(const VectorColumn& column, std::size_t slot) {
  return {load(column.x, slot), load(column.y, slot)};
}
HWY_INLINE Floats along(const Pair& heading, const Pair& v) { return hn::MulAdd(heading.x, v.x, heading.y * v.y); }
HWY_INLINE Floats leftwards(const Pair& heading, const Pair& v) {
  return hn::NegMulAdd(heading.y, v.x, heading.x * v.y);
}

/// Sums over the neighbours of each lane.
struct Senses {
  Floats weight;
  Pair moment;
  /// Towards those who are too near, by the overlap.
  Pair contact;
  /// The weight of those ahead who are oncoming or standing, and on which side they are.
  Floats opposition;
  Floats opposition_on_left;
};

template <bool may_be_opposed>
HWY_INLINE Senses sense(const Columns& c, const Pack& pack, std::size_t slot) {
  const Pair position = load(c.position, slot);
  const Pair heading = load(c.heading, slot);
  const Floats reach = load(c.radius, slot) + between(personal_space, pushing_space, load(c.pushing, slot));
  Senses s{all(-1), {all(0), all(0)}, {all(0), all(0)}, all(0), all(0)};  // the loop meets the walker too
  for (const auto [begin, end] : pack.near) {
    for (std::uint32_t j = begin; j < end; ++j) {
      const Pair offset{all(c.position.x[j]) - position.x, all(c.position.y[j]) - position.y};
      const Floats squared = hn::MulAdd(offset.x, offset.x, hn::MulAdd(offset.y, offset.y, all(1e-8F)));
      const Floats nearness = positive(hn::NegMulAdd(squared, all(1 / square(sensing_radius)), all(1)));
      const Floats weight = nearness * nearness;
      const Floats overlap =
          positive(hn::MulSub(reach + all(c.radius[j]), hn::ApproximateReciprocalSqrt(squared), all(1)));
      s.weight += weight;
      s.moment = {hn::MulAdd(weight, offset.x, s.moment.x), hn::MulAdd(weight, offset.y, s.moment.y)};
      s.contact = {hn::MulAdd(overlap, offset.x, s.contact.x), hn::MulAdd(overlap, offset.y, s.contact.y)};
      if constexpr (may_be_opposed) {
        const Vec2 facing = c.facing[j];
        const Floats against =
            positive(all(1 - length_squared(facing)) - along(heading, {all(facing.x), all(facing.y)}));
        const Floats opposition = hn::IfThenZeroElse(
            load(c.party, slot) == all(c.party[j]), against * nearness * within(along(heading, offset) * all(4), 0, 1));
        s.opposition += opposition;
        // Someone dead ahead counts as on the left, so both keep right.
        s.opposition_on_left =
            hn::MulAdd(opposition, within(hn::MulAdd(leftwards(heading, offset), all(4), all(0.08F)), -1, 1),
                       s.opposition_on_left);
      }
    }
  }
  return s;
}

/// Metres to the nearest person in the way, up to the sensing radius. Someone half to one side counts as further off.
HWY_INLINE Floats headway(const Columns& c, const Pack& pack, std::size_t slot) {
  constexpr float in_line = 0.2F;  // m to the side
  constexpr float slant = 4.0F;    // m further off for each m beyond that
  const Pair position = load(c.position, slot);
  const Pair heading = load(c.heading, slot);
  Floats nearest = all(sensing_radius);
  for (const auto [begin, end] : pack.near) {
    for (std::uint32_t j = begin; j < end; ++j) {
      const Pair offset{all(c.position.x[j]) - position.x, all(c.position.y[j]) - position.y};
      const Floats ahead = along(heading, offset);
      const Floats aside = hn::Abs(leftwards(heading, offset));
      const Floats distance = hn::MulAdd(positive(aside - all(in_line)), all(slant), ahead);
      // Of two who converge on one spot, each has the other ahead. Neither waits unless the other is well in front.
      nearest = hn::IfThenElse(ahead > aside, hn::Min(nearest, distance), nearest);
    }
  }
  return nearest;
}

/// The most that the person ahead allows, in m/s. It is without limit outside narrows.
HWY_INLINE Floats following_speed(const Columns& c, const Pack& pack, std::size_t slot) {
  // The first two are Seyfried et al.'s (2005). The next two, for the hardest pushers, are assumed.
  constexpr float standing_headway = 0.36F;  // m
  constexpr float time_gap = 1.06F;          // s
  constexpr float pushing_gap = 0.5F;        // s
  constexpr float pushing_headway = 0.25F;   // m
  constexpr float share_per_metre = 0.78F;   // of the kernel, for each m of a lane's width
  constexpr float losing_sight = 0.15F;      // m within the sensing radius
  const Floats open_share = load(c.open_share, slot);
  const Floats pushing = load(c.pushing, slot);
  const Floats dormant_spacing =
      all(share_per_metre) / hn::MulAdd(load(c.dormant_density, slot), open_share, all(1e-3F));
  const Floats spacing = hn::Min(headway(c, pack, slot), dormant_spacing);
  const Floats speed =
      positive(spacing - between(standing_headway, pushing_headway, pushing)) / between(time_gap, pushing_gap, pushing);
  const Floats heed =
      ramp(open_share, narrow_share, single_file_share) * ramp(spacing, sensing_radius, sensing_radius - losing_sight);
  return speed + all(1) / hn::Max(heed, all(1e-3F)) - all(1);
}

/// SpeedDensity::share_at, with a polynomial for the exponential.
HWY_INLINE Floats speed_share(const SpeedDensity& curve, Floats density, Floats pushing) {
  const Floats at_rest = between(curve.gamma / curve.jam, curve.gamma / curve.crush, pushing);
  const Floats x = positive(all(curve.gamma) / hn::Max(density, all(0.1F)) - at_rest);
  const Floats exp_x =
      hn::MulAdd(x, hn::MulAdd(x, hn::MulAdd(x, hn::MulAdd(x, all(1.0F / 16), all(0.15F)), all(0.5F)), all(1)), all(1));
  return all(1) - all(1) / exp_x;
}

/// The crowd round each lane, awake and dormant together.
struct Crowding {
  Floats density;
  Pair gradient;
  /// From 0, where people pass each other freely, to 1.
  Floats closeness;
};

HWY_INLINE Crowding crowding_of(const Columns& c, const Senses& s, std::size_t slot) {
  constexpr float loose = 0.8F;  // persons/m2
  constexpr float close = 1.8F;  // persons/m2
  // Neighbours keep their distance, so the walker's own body is missing from the count. The dormant leave no such gap.
  const Floats awake = positive(s.weight) * all(kernel_peak);
  const Floats open_share = load(c.open_share, slot);
  const Floats dormant_density = load(c.dormant_density, slot);
  const Floats others = hn::MulAdd(dormant_density, open_share, awake);
  const Floats own_body = all(kernel_peak) * awake * all(0.9F) / (others + all(0.4F));
  const Floats awake_density = (awake + own_body) / open_share;
  const Floats density = awake_density + dormant_density;
  const Pair wall = load(c.wall_gradient, slot);
  const Pair dormant = load(c.dormant_gradient, slot);
  const Pair gradient{hn::NegMulAdd(awake_density, wall.x, hn::MulAdd(s.moment.x, all(gradient_scale), dormant.x)),
                      hn::NegMulAdd(awake_density, wall.y, hn::MulAdd(s.moment.y, all(gradient_scale), dormant.y))};
  return {density, gradient, ramp(density, loose, close)};
}

/// m/s along the heading. In an even crowd on wide ground, this is SpeedDensity::speed_at.
HWY_INLINE Floats forward_speed(const Columns& c, const Temperament& t, const Crowding& crowd, const Pack& pack,
                                std::size_t slot) {
  // For the hardest pushers, who do not hang back from the crowd ahead and mind walls less.
  constexpr float pushing_urge = 0.1F;
  constexpr float pushing_drag = 0.6F;  // of the profile's
  const Floats pushing = load(c.pushing, slot);
  const Floats open_share = load(c.open_share, slot);
  const Floats rise_ahead = along(load(c.heading, slot), crowd.gradient);
  const Floats group_speed = hn::Min(load(c.group_speed, slot), all(t.curve.most_group_speed));
  const Floats share = speed_share(t.curve, hn::MulAdd(rise_ahead, all(t.look_ahead), crowd.density), pushing);
  const Floats wish = share * hn::MulAdd(load(c.free_speed, slot) - group_speed, share * share, group_speed);
  const Floats urge = rise_ahead * crowd.closeness * between(-t.urge, -pushing_urge, pushing);
  const Floats hemmed_in =
      hn::MulAdd(all(1) - open_share, between(t.wall_drag, t.wall_drag * pushing_drag, pushing), all(1));
  const Floats flow_limit =
      group_speed * all(t.curve.most_flow / typical_speed) / hn::MulAdd(crowd.density, hemmed_in, all(1e-3F));
  const Floats speed = hn::Min(wish + urge, flow_limit);
  if (hn::AllTrue(Lanes(), open_share >= all(narrow_share))) return speed;
  // People who are coming out of a queue accept a shorter headway.
  return hn::Min(speed, following_speed(c, pack, slot) + positive(urge));
}

/// m/s to the left, away from walls and from denser places. People who queue hold their line until they are
/// pressed, which keeps a queue from flowing round itself to the wall.
HWY_INLINE Floats spreading_speed(const Columns& c, const Temperament& t, const Crowding& crowd, Floats progress,
                                  std::size_t slot) {
  constexpr float spreading = 0.55F;     // m/s for each person/m3 of density falling to the side
  constexpr float holding_line = 0.03F;  // the share of that which is left
  constexpr float queueing = 0.16F;      // of the group's speed
  constexpr float walking = 0.28F;       // of the group's speed
  const Pair heading = load(c.heading, slot);
  const Floats pace = progress / within(load(c.group_speed, slot), 1e-3F, t.curve.most_group_speed);
  const Floats discomfort =
      ramp(crowd.density - between(t.curve.jam, t.curve.crush, load(c.pushing, slot)), -0.8F, 0.2F);
  const Floats readiness = hn::Max(hn::Max(ramp(pace, queueing, walking), discomfort), all(holding_line));
  const Floats from_walls =
      leftwards(heading, load(c.wall_gradient, slot)) * hn::MulAdd(crowd.density, all(0.1F), all(0.25F));
  return all(spreading) * hn::NegMulAdd(readiness, leftwards(heading, crowd.gradient), from_walls);
}

HWY_INLINE void respond(const Step& step, const Temperament& t, const Senses& s, const Pack& pack, std::size_t slot) {
  constexpr float relaxation_time = 0.4F;  // s
  constexpr float stiffness = 6.0F;        // m/s for each m of overlap
  constexpr float sidestep = 2.3F;         // m/s
  // People edge past slowly while there is room for lanes to form, and shove through where there is none.
  constexpr float edging_speed = 0.22F;     // m/s
  constexpr float shoving_speed = 0.4F;     // m/s
  constexpr float no_lanes = 4.8F;          // persons/m2
  constexpr float tightest_squeeze = 5.9F;  // persons/m2, for the orderly
  const Columns& c = step.columns;
  const Pair heading = load(c.heading, slot);
  const Pair velocity = load(c.velocity, slot);
  const Floats progress = along(heading, velocity);
  const Floats free_speed = load(c.free_speed, slot);
  const Floats impatience = load(c.impatience, slot);
  const Crowding crowd = crowding_of(c, s, slot);
  Floats forward = forward_speed(c, t, crowd, pack, slot);
  Floats leftward = spreading_speed(c, t, crowd, progress, slot);
  if (pack.is_mixed) {
    const Floats room = ramp(between(tightest_squeeze, t.curve.crush, load(c.pushing, slot)) - crowd.density, 0, 2);
    const Floats insistence = impatience * ramp(s.opposition, 0, 0.5F) * room;
    const Floats squeezing_speed = between(edging_speed, shoving_speed, ramp(crowd.density, no_lanes - 1, no_lanes));
    forward = hn::MulAdd(insistence, positive(squeezing_speed - forward), forward);
    leftward = hn::NegMulAdd(all(sidestep) * room, within(s.opposition_on_left, -1, 1), leftward);
  }

  // An impatient body yields, except in a crush.
  const Floats yielding = impatience * ramp(crowd.density, t.curve.crush - 0.5F, t.curve.crush - 2);
  // A step may be longer than both times, and must not overshoot.
  const Floats gain = all(std::min(1.0F, step.duration / relaxation_time));
  const Floats firmness = all(std::min(stiffness, 1 / step.duration)) * between(1, 0.1F, yielding);
  const Floats intended = hn::Min(forward, free_speed);
  forward = hn::NegMulAdd(along(heading, s.contact), firmness, intended);
  // Walls only steer: a push back from a door frame would stop a slow queue.
  const Floats wall_overlap = positive(load(c.radius, slot) + all(wall_space - wall_standoff) - load(c.wall_gap, slot));
  leftward = hn::MulAdd(leftwards(heading, load(c.wall_normal, slot)) * wall_overlap - leftwards(heading, s.contact),
                        firmness, leftward);

  const Floats too_fast =
      hn::Min(all(1), free_speed / hn::Sqrt(hn::MulAdd(forward, forward, hn::MulAdd(leftward, leftward, all(1e-8F)))));
  const Pair target{hn::NegMulAdd(heading.y, leftward, heading.x * forward) * too_fast,
                    hn::MulAdd(heading.x, leftward, heading.y * forward) * too_fast};
  const auto has_started = load(c.start, slot) <= all(step.now);
  store(hn::IfThenElseZero(has_started, hn::MulAdd(target.x - velocity.x, gain, velocity.x)), c.next_velocity.x, slot);
  store(hn::IfThenElseZero(has_started, hn::MulAdd(target.y - velocity.y, gain, velocity.y)), c.next_velocity.y, slot);

  const auto is_held_up = hn::Or(hn::And(s.opposition > all(0.2F), progress < all(0.25F)),
                                 hn::And(intended > all(0.1F), progress < intended * all(0.15F)));
  const Floats mood =
      hn::IfThenElse(hn::And(is_held_up, has_started), all(0.4F * step.duration), all(-0.2F * step.duration));
  store(within(impatience + mood, 0, 1), c.impatience, slot);
  store(crowd.density, c.density, slot);
  store(s.opposition, c.opposition, slot);
}

}  // namespace

void accelerate_by_default(const Step& step) {
  const Temperament temperament = temperament_of(step.profile);
  for (const Pack& pack : step.packs) {
    for (std::size_t slot = pack.first; slot < pack.first + step.pack_width; slot += hn::Lanes(Lanes())) {
      respond(step, temperament,
              pack.is_mixed ? sense<true>(step.columns, pack, slot) : sense<false>(step.columns, pack, slot), pack,
              slot);
    }
  }
}

}  // namespace throng::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace throng {

HWY_EXPORT(accelerate_by_default);

extern const ForceLaw default_law{"default", 0.1, sensing_radius, [](const Step& step) {
                                    HWY_DYNAMIC_DISPATCH(accelerate_by_default)(step);
                                  }};

}  // namespace throng
#endif
