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

/// What differs between the profiles. Fitted to the cases in docs/validation.md.
struct Temperament {
  SpeedDensity curve;
  float look_ahead;  // m
  float push;        // m/s for each person/m3 of density falling ahead
  float most_flow;   // persons/s per m
  /// How much denser it feels where walls close in.
  float wall_drag;
};

Temperament temperament_of(Profile profile) {
  const SpeedDensity curve = SpeedDensity::of(profile);
  if (profile == Profile::design)
    return {.curve = curve, .look_ahead = 0.4F, .push = 0.1F, .most_flow = 1.12F, .wall_drag = 0.2F};
  return {.curve = curve, .look_ahead = 0.25F, .push = 0.6F, .most_flow = 3.5F, .wall_drag = 3.5F};
}

HWY_INLINE Floats all(float value) { return hn::Set(Lanes(), value); }
HWY_INLINE Floats load(const float* column, std::size_t slot) { return hn::LoadU(Lanes(), column + slot); }
HWY_INLINE void store(Floats value, float* column, std::size_t slot) { hn::StoreU(value, Lanes(), column + slot); }
HWY_INLINE Floats positive(Floats value) { return hn::Max(value, all(0)); }
HWY_INLINE Floats within(Floats value, float low, float high) { return hn::Min(hn::Max(value, all(low)), all(high)); }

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
  const Floats reach = load(c.radius, slot) + all(personal_space);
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
        const Floats opposition = against * nearness * within(along(heading, offset) * all(4), 0, 1);
        s.opposition += opposition;
        // Someone dead ahead counts as on the left, so both keep right.
        s.opposition_on_left = hn::MulAdd(
            opposition, within(hn::MulAdd(leftwards(heading, offset), all(4), all(0.4F)), -1, 1), s.opposition_on_left);
      }
    }
  }
  return s;
}

HWY_INLINE Floats speed_share(const SpeedDensity& curve, Floats density) {
  const Floats x = positive(all(curve.gamma) / hn::Max(density, all(0.1F)) - all(curve.gamma / curve.jam));
  const Floats exp_x =
      hn::MulAdd(x, hn::MulAdd(x, hn::MulAdd(x, hn::MulAdd(x, all(1.0F / 16), all(0.15F)), all(0.5F)), all(1)), all(1));
  return all(1) - all(1) / exp_x;
}

HWY_INLINE void respond(const Step& step, const Temperament& t, const Senses& s, std::size_t slot) {
  constexpr float relaxation_time = 0.4F;  // s
  constexpr float spreading = 0.45F;       // m/s for each person/m3 of density falling to the side
  constexpr float stiffness = 6.0F;        // m/s for each m of overlap
  constexpr float sidestep = 0.5F;         // m/s
  constexpr float squeezing_speed = 0.4F;  // m/s
  constexpr float tightest_squeeze = 7;    // persons/m2
  const Columns& c = step.columns;
  const Pair heading = load(c.heading, slot);
  const Pair velocity = load(c.velocity, slot);

  // Neighbours keep their distance, so the walker's own body is missing from the count. The dormant leave no such gap.
  const Floats awake = positive(s.weight) * all(kernel_peak);
  const Floats open_share = load(c.open_share, slot);
  const Floats dormant_density = load(c.dormant_density, slot);
  const Floats others = hn::MulAdd(dormant_density, open_share, awake);
  const Floats own_body = all(kernel_peak) * awake * all(0.9F) * load(c.settled, slot) / (others + all(0.4F));
  const Floats awake_density = (awake + own_body) / open_share;
  const Floats density = awake_density + dormant_density;
  const Pair wall = load(c.wall_gradient, slot);
  const Pair dormant = load(c.dormant_gradient, slot);
  const Pair gradient{hn::NegMulAdd(awake_density, wall.x, hn::MulAdd(s.moment.x, all(gradient_scale), dormant.x)),
                      hn::NegMulAdd(awake_density, wall.y, hn::MulAdd(s.moment.y, all(gradient_scale), dormant.y))};
  const Floats rise_ahead = along(heading, gradient);

  const Floats free_speed = load(c.free_speed, slot);
  const Floats group_speed = load(c.group_speed, slot);
  const Floats hemmed_in = hn::MulAdd(all(1) - open_share, all(t.wall_drag), all(1));
  const Floats share = speed_share(t.curve, hn::MulAdd(rise_ahead, all(t.look_ahead), density));
  const Floats wish = share * hn::MulAdd(free_speed - group_speed, share * share, group_speed);
  const Floats impatience = load(c.impatience, slot);
  const Floats insistence =
      impatience * within(s.opposition * all(2), 0, 1) * within((all(tightest_squeeze) - density) * all(0.5F), 0, 1);
  const Floats flow_limit = group_speed * all(t.most_flow / typical_speed) / hn::MulAdd(density, hemmed_in, all(1e-3F));
  Floats forward = hn::Min(hn::NegMulAdd(rise_ahead, all(t.push), wish), flow_limit);
  forward = hn::MulAdd(insistence, positive(all(squeezing_speed) - forward), forward);
  Floats leftward = all(spreading) * (leftwards(heading, wall) * hn::MulAdd(density, all(0.2F), all(0.3F)) -
                                      leftwards(heading, gradient)) -
                    all(sidestep) * within(s.opposition_on_left, -1, 1);

  // A stride is longer than both times, and must not overshoot.
  const Floats gain = all(std::min(1.0F, step.duration / relaxation_time));
  const Floats firmness = all(std::min(stiffness, 1 / step.duration)) * hn::NegMulAdd(impatience, all(0.9F), all(1));
  const Floats intended = hn::Min(forward, free_speed);
  forward = hn::NegMulAdd(along(heading, s.contact), firmness, intended);
  // Walls only steer: a push back from a door frame would stop a slow queue.
  const Floats wall_overlap =
      positive(load(c.radius, slot) + all(personal_space - wall_standoff) - load(c.wall_gap, slot));
  leftward = hn::MulAdd(leftwards(heading, load(c.wall_normal, slot)) * wall_overlap - leftwards(heading, s.contact),
                        firmness, leftward);

  const Floats too_fast =
      hn::Min(all(1), free_speed / hn::Sqrt(hn::MulAdd(forward, forward, hn::MulAdd(leftward, leftward, all(1e-8F)))));
  const Pair target{hn::NegMulAdd(heading.y, leftward, heading.x * forward) * too_fast,
                    hn::MulAdd(heading.x, leftward, heading.y * forward) * too_fast};
  const auto has_started = load(c.start, slot) <= all(step.now);
  store(hn::IfThenElseZero(has_started, hn::MulAdd(target.x - velocity.x, gain, velocity.x)), c.next_velocity.x, slot);
  store(hn::IfThenElseZero(has_started, hn::MulAdd(target.y - velocity.y, gain, velocity.y)), c.next_velocity.y, slot);

  const Floats progress = along(heading, velocity);
  const auto is_held_up = hn::Or(hn::And(s.opposition > all(0.2F), progress < all(0.25F)),
                                 hn::And(intended > all(0.1F), progress < intended * all(0.15F)));
  const Floats mood =
      hn::IfThenElse(hn::And(is_held_up, has_started), all(0.4F * step.duration), all(-0.2F * step.duration));
  store(within(impatience + mood, 0, 1), c.impatience, slot);
  store(density, c.density, slot);
  store(s.opposition, c.opposition, slot);
}

}  // namespace

void accelerate_by_default(const Step& step) {
  const Temperament temperament = temperament_of(step.profile);
  for (const Pack& pack : step.packs) {
    for (std::size_t slot = pack.first; slot < pack.first + step.pack_width; slot += hn::Lanes(Lanes())) {
      respond(step, temperament,
              step.may_be_opposed ? sense<true>(step.columns, pack, slot) : sense<false>(step.columns, pack, slot),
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
