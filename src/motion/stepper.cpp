#include "motion/stepper.hpp"

#include "base/random.hpp"
#include "motion/surroundings.hpp"

namespace throng {
namespace {

constexpr float never = std::numeric_limits<float>::infinity();
constexpr std::size_t slots_per_task = 1024;
/// The dormant do not keep their distance. Until the woken do, they would feel denser than they are.
constexpr float settling_time = 8;  // s
/// Shorter than the mesh's gap at a wall, so that no step can cross one.
constexpr double longest_step = 0.3;  // m

/// Whether anyone may meet oncoming or standing people. If not, the law can skip looking for them.
bool may_be_opposed(const Scenario& scenario) {
  const Itinerary& first = scenario.populations[0].itinerary;
  const auto stands_out = [&](const Population& people) {
    const bool waits = people.delay.max > 0 &&
                       (people.origin == Population::Origin::ground || people.origin == Population::Origin::positions);
    return waits || people.known_exits || people.itinerary != first;
  };
  return !first.landmarks.empty() || first.ranks_exits || !scenario.rescuers.empty() || !scenario.hazards.empty() ||
         scenario.behaviour.crush_injures ||
         std::any_of(scenario.populations.begin(), scenario.populations.end(), stands_out);
}

int steps_in_cycle(const World& world, const ForceLaw& law) {
  const Scenario& scenario = world.scenario;
  double step = scenario.model.time_step > 0 ? std::min(scenario.model.time_step, law.time_step) : law.time_step;
  for (const Population& people : scenario.populations) step = std::min(step, longest_step / people.speed.max);
  return static_cast<int>(std::ceil(world.clock.cycle_length() / step - 1e-9));
}

}  // namespace

Stepper::Stepper(const World& world, const DormantDensity& dormant)
    : world_(world),
      mesh_(world.site.mesh()),
      dormant_(dormant),
      law_(force_law(world.scenario.model)),
      may_be_opposed_(may_be_opposed(world.scenario)),
      // Strips are sorted once a cycle, so they allow for how far people close in that time.
      reach_(law_.reach + (may_be_opposed_ || law_.name != "default" ? 0.7F : 0.05F)),
      steps_(steps_in_cycle(world, law_)),
      step_duration_(static_cast<float>(world.clock.cycle_length() / steps_)) {}

void Stepper::advance(std::span<Walker> walkers) {
  walkers_ = walkers;
  strips_.build(walkers, reach_);
  columns_.resize(strips_.walker_in().size());
  const std::uint32_t width = strips_.width();
  const auto in_parallel = [&](auto&& work) {
    world_.workers.split(strips_.walker_in().size(), slots_per_task, [&](std::size_t begin, std::size_t end) {
      work(Slots{static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)});
    });
  };
  in_parallel([&](Slots slots) { load(slots); });
  for (int step = 0; step < steps_; ++step) {
    const auto now = static_cast<float>(world_.clock.now() + step * static_cast<double>(step_duration_));
    in_parallel([&](Slots slots) {
      const auto packs = std::span(strips_.packs()).subspan(slots.begin / width, (slots.end - slots.begin) / width);
      law_.accelerate({columns_, packs, width, world_.site.edges(), world_.scenario.model.profile, now, step_duration_,
                       may_be_opposed_});
      move(slots, now + step_duration_);
      if (step + 1 == steps_) unload(slots);
    });
    std::swap(columns_.position, columns_.next_position);
    std::swap(columns_.velocity, columns_.next_velocity);
  }
}

void Stepper::load_nobody(std::uint32_t slot) const {
  const Columns& c = columns_;
  for (const VectorColumn* column :
       {&c.velocity, &c.facing, &c.heading, &c.wall_gradient, &c.wall_normal, &c.dormant_gradient})
    column->set(slot, {});
  for (float* column : {c.radius, c.settled, c.free_speed, c.group_speed, c.dormant_density, c.impatience})
    column[slot] = 0;
  c.position.set(slot, {-1e3F, -1e3F});
  c.open_share[slot] = 1;
  c.start[slot] = c.slack[slot] = c.wall_gap[slot] = never;
}

void Stepper::load(Slots slots) {
  constexpr std::uint32_t lead = 12;  // slots by which to prefetch
  const Columns& c = columns_;
  const auto now = static_cast<float>(world_.clock.now());
  const std::uint32_t* walker_in = strips_.walker_in().data();
  for (std::uint32_t slot = slots.begin; slot < slots.end; ++slot) {
    if (slot + lead < slots.end && walker_in[slot + lead] != Strips::nobody) {
      __builtin_prefetch(&walkers_[walker_in[slot + lead]]);
      __builtin_prefetch(&walkers_[walker_in[slot + lead]].state);
    }
    if (walker_in[slot] == Strips::nobody) {
      load_nobody(slot);
      continue;
    }
    Walker& walker = walkers_[walker_in[slot]];
    c.position.set(slot, walker.position);
    c.velocity.set(slot, walker.velocity);
    c.radius[slot] = walker.civilian.radius;
    c.mass[slot] = walker.civilian.mass;
    c.start[slot] = walker.state == Walker::State::injured ? never : walker.civilian.start;
    c.impatience[slot] = walker.impatience;
    c.opposition[slot] = 0;
    c.settled[slot] = walker.is_present() ? std::min(1.0F, (now - walker.since) * (1 / settling_time)) : 1;
    const DormantDensity::Sample dormant =
        dormant_.is_empty() ? DormantDensity::Sample{} : dormant_.at(walker.position);
    c.dormant_density[slot] = dormant.density;
    c.dormant_gradient.set(slot, dormant.gradient);
    look(slot, walker, walker.position,
         walker.is_present() ? mesh_.locate_near(walker.position, walker.triangle) : Spot{}, now);
    c.facing.set(slot, c.start[slot] > now ? Vec2{} : c.heading[slot]);
  }
}

void Stepper::look(std::uint32_t slot, Walker& walker, Vec2 position, const Spot& spot, float now) const {
  const Columns& c = columns_;
  float pace = walker.pace;
  if (spot) {
    walker.triangle = spot.triangle;
    const Marks& marks = mesh_.marks(spot);
    if (marks.exit >= 0 && walker.state == Walker::State::walking && now >= walker.civilian.start &&
        world_.routes.may_leave(walker.intent, marks.exit)) {
      walker.state = Walker::State::leaving;
      walker.exit = marks.exit;
      walker.since = now;
    } else if (walker.intent.route != Intent::lost) {
      walker.heading = world_.routes.direction(walker.intent.route, spot);
    }
    if (marks.zone >= 0) {
      const Zone& zone = world_.scenario.zones[marks.zone];
      pace *= static_cast<float>(std::min(zone.speed_factor, zone.top_speed / walker.free_speed));
    }
  }
  c.free_speed[slot] = walker.free_speed * pace;
  c.group_speed[slot] = walker.civilian.group_speed * pace;
  Vec2 heading = walker.heading;
  if (c.impatience[slot] > 0.5F) {
    Random random(world_.scenario.simulation.seed, Stream::fidget, walker.civilian.id, static_cast<std::uint32_t>(now));
    heading = turned(heading, static_cast<float>(random.uniform(-1, 1)) * (c.impatience[slot] - 0.5F));
  }
  c.heading.set(slot, heading);

  const auto near = world_.site.edges().near(position);
  const Surroundings around = near.empty() ? Surroundings{} : survey(world_.site.edges(), near, position);
  c.open_share[slot] = around.open_share;
  c.wall_gradient.set(slot, around.wall_gradient);
  c.wall_normal.set(slot, around.away_from_wall);
  c.wall_gap[slot] = walker.is_present() ? around.clearance - wall_standoff : never;
  c.slack[slot] = walker.is_present() ? std::min(around.next_clearance - wall_standoff, around.to_mark) : never;
}

void Stepper::move(Slots slots, float now) const {
  const float duration = step_duration_;
  const Columns& c = columns_;
  const auto drift = [&](const float* __restrict from, const float* __restrict speed, float* __restrict to) {
    for (std::size_t slot = slots.begin; slot < slots.end; ++slot) to[slot] = from[slot] + speed[slot] * duration;
  };
  drift(c.position.x, c.next_velocity.x, c.next_position.x);
  drift(c.position.y, c.next_velocity.y, c.next_position.y);
  float* __restrict slack = c.slack;
  float* __restrict gap = c.wall_gap;
  for (std::size_t slot = slots.begin; slot < slots.end; ++slot)
    gap[slot] += dot(c.next_velocity[slot], c.wall_normal[slot]) * duration;
  for (std::size_t slot = slots.begin; slot < slots.end; ++slot)
    slack[slot] = (gap[slot] < 0 ? 0 : slack[slot]) - length(c.next_velocity[slot]) * duration;
  for (std::uint32_t first = slots.begin; first < slots.end; first += 4) {
    if (std::min(std::min(slack[first], slack[first + 1]), std::min(slack[first + 2], slack[first + 3])) >= 0) continue;
    for (std::uint32_t slot = first; slot < first + 4; ++slot) {
      if (slack[slot] < 0) move_with_care(slot, now);
    }
  }
}

/// The step may meet a wall or cross an outline. It ends on the mesh, sliding if it must.
void Stepper::move_with_care(std::uint32_t slot, float now) const {
  const Columns& c = columns_;
  const Vec2 from = c.position[slot];
  Walker& walker = walkers_[strips_.walker_in()[slot]];
  Mesh::Nearest to{c.next_position[slot], mesh_.locate(c.next_position[slot], walker.triangle)};
  if (!to.spot) {
    const float stride = length(to.point - from) + 0.005F;
    to = mesh_.nearest(to.point, stride);
    if (length_squared(to.point - from) > square(stride)) to.spot = {};
  }
  if (!to.spot || world_.gates.is_closed_barrier(mesh_.marks(to.spot).barrier)) {
    const Spot here = mesh_.locate_near(from);
    if (!to.spot || (here && !world_.gates.is_closed_barrier(mesh_.marks(here).barrier))) to = {from, here};
  }
  if (to.point != c.next_position[slot]) {
    c.next_position.set(slot, to.point);
    c.next_velocity.set(slot, (to.point - from) / step_duration_);
  }
  look(slot, walker, to.point, to.spot, now);
}

void Stepper::unload(Slots slots) const {
  const Columns& c = columns_;
  for (std::uint32_t slot = slots.begin; slot < slots.end; ++slot) {
    const std::uint32_t index = strips_.walker_in()[slot];
    if (index == Strips::nobody) continue;
    Walker& walker = walkers_[index];
    walker.position = c.next_position[slot];
    walker.velocity = c.next_velocity[slot];
    walker.density = c.density[slot];
    walker.impatience = c.impatience[slot];
    walker.meets_opposition = c.opposition[slot] > 0.3F;
    walker.feels_dormant = c.dormant_density[slot] > 0.2F * c.density[slot];
  }
}

bool Stepper::is_anyone_near(Vec2 p, float distance) const {
  for (const auto [begin, end] : strips_.near(p)) {
    for (std::uint32_t slot = begin; slot < end; ++slot) {
      if (length_squared(columns_.position[slot] - p) < square(distance)) return true;
    }
  }
  return false;
}

}  // namespace throng
