#include "motion/stepper.hpp"

#include "base/random.hpp"
#include "motion/surroundings.hpp"
#include "site/thickness.hpp"

namespace throng {
namespace {

constexpr std::size_t slots_per_task = 1024;
/// Shorter than the mesh's gap at a wall, so that no step can cross one.
constexpr double longest_step = 0.3;  // m

/// Whether anyone may meet oncoming or standing people. If not, the law can skip looking for them.
bool may_be_opposed(const Scenario& scenario) {
  const auto stands_waiting = [](const Population& people) {
    return people.delay.max > 0 &&
           (people.origin == Population::Origin::ground || people.origin == Population::Origin::positions);
  };
  return !is_one_stream(scenario) ||
         std::any_of(scenario.populations.begin(), scenario.populations.end(), stands_waiting);
}

int steps_in_cycle(const World& world, const ForceLaw& law) {
  const Scenario& scenario = world.scenario;
  double step = scenario.model.time_step > 0 ? std::min(scenario.model.time_step, law.time_step) : law.time_step;
  for (const Population& people : scenario.populations) step = std::min(step, longest_step / people.speed.max);
  return static_cast<int>(std::ceil(world.clock.cycle_length() / step - 1e-9));
}

/// Someone who has long been held up tries other headings. With nobody in the way, a notch in a wall has caught them,
/// and they must try wider ones.
Vec2 fidget(const World& world, const Walker& walker, float impatience, float now) {
  Random random(world.scenario.simulation.seed, Stream::fidget, walker.civilian.id, static_cast<std::uint32_t>(now));
  const bool is_caught = impatience >= 1 && walker.density < 1;
  const float widest = is_caught ? 2 : impatience - 0.5F;  // radians
  return turned(walker.heading, static_cast<float>(random.uniform(-1, 1)) * widest);
}

/// The side by which a step enters an exit that the walker may take, or null.
const Edge* entered_side(const World& world, const Walker& walker, Vec2 from, Vec2 to) {
  for (const std::uint32_t index : world.site.edges().near((from + to) / 2)) {
    const Edge& edge = world.site.edges()[index];
    if (edge.kind == Edge::Kind::exit && crossing(from, to, edge.from, edge.to()) < 0 &&
        world.routes.may_leave(walker.intent, edge.index))
      return &edge;
  }
  return nullptr;
}

/// An exit across a doorway may be thinner than a step, and still counts as entered. Someone who enters a door's
/// threshold ends behind the wall, so that a measure line along the door counts them.
void enter_exit(const World& world, const Walker& walker, Vec2 from, Mesh::Nearest& to) {
  constexpr float within = 0.01F;  // m
  const Mesh& mesh = world.site.mesh();
  const Marks& marks = mesh.marks(to.spot);
  if (marks.exit >= 0 && !marks.is_beyond_wall) return;
  const Edge* side = entered_side(world, walker, from, to.point);
  if (side == nullptr) return;
  const float depth = cross(side->along, to.point - side->from);
  if (marks.is_beyond_wall) {
    to.point += left_of(side->along) * std::max(0.0F, door_lip + within - depth);
    return;
  }
  const float before = cross(side->along, side->from - from);
  const Spot spot = mesh.locate(from + (to.point - from) * (before / (before + depth)) + left_of(side->along) * within);
  if (spot && mesh.marks(spot).exit >= 0) to.spot = spot;
}

}  // namespace

Stepper::Stepper(const World& world, const DensityGrid& dormant)
    : world_(world),
      mesh_(world.site.mesh()),
      dormant_(dormant),
      law_(force_law(world.scenario.model)),
      may_be_opposed_(may_be_opposed(world.scenario)),
      // Strips are sorted once a cycle, so they allow for how far people close in that time.
      reach_(law_.reach + (may_be_opposed_ || law_.name != "default" ? 0.7F : 0.05F)),
      steps_(steps_in_cycle(world, law_)),
      strips_(world.workers) {}

void Stepper::advance(std::span<Walker> walkers) {
  strips_.build(walkers, reach_);
  others_ = nullptr;
  take_steps(walkers, world_.clock.now(), steps_, static_cast<float>(world_.clock.cycle_length() / steps_));
}

void Stepper::stride(std::span<Walker> walkers, float seconds, const DensityGrid& others) {
  const bool is_second_of_two = (world_.clock.cycle() / world_.clock.cycles_in(seconds)) % 2 == 1;
  looking_.clear();
  for (std::uint32_t i = 0; i < walkers.size(); ++i) {
    if (!is_second_of_two || !coast(walkers[i], seconds)) looking_.push_back(i);
  }
  strips_.line_up(looking_);
  others_ = &others;
  take_steps(walkers, std::max(0.0, world_.clock.now() + world_.clock.cycle_length() - seconds), 1, seconds);
}

/// Goes straight on, unless an edge is in the way, it is crowded, or they have not looked since they woke.
bool Stepper::coast(Walker& walker, float seconds) const {
  constexpr float most_density = 1.5F;  // persons/m2
  const Vec2 goal = walker.position + walker.velocity * seconds;
  if (walker.density > most_density || walker.triangle < 0 ||
      !world_.site.edges().is_clear_way(walker.position, goal, wall_standoff))
    return false;
  walker.position = goal;
  return true;
}

void Stepper::take_steps(std::span<Walker> walkers, double from, int steps, float duration) {
  walkers_ = walkers;
  columns_.resize(strips_.walker_in().size());
  const std::uint32_t width = strips_.width();
  const auto in_parallel = [&](auto&& work) {
    world_.workers.split(strips_.walker_in().size(), slots_per_task, [&](std::size_t begin, std::size_t end) {
      work(Slots{static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)});
    });
  };
  in_parallel([&](Slots slots) { load(slots, static_cast<float>(from)); });
  for (int step = 0; step < steps; ++step) {
    const auto now = static_cast<float>(from + step * static_cast<double>(duration));
    in_parallel([&](Slots slots) {
      const auto packs = std::span(strips_.packs()).subspan(slots.begin / width, (slots.end - slots.begin) / width);
      law_.accelerate(
          {columns_, packs, width, world_.site.edges(), world_.scenario.model.profile, now, duration, may_be_opposed_});
      move(slots, now + duration, duration, step + 1 == steps);
      if (step + 1 == steps) unload(slots);
    });
    std::swap(columns_.position, columns_.next_position);
    std::swap(columns_.velocity, columns_.next_velocity);
  }
  if (world_.turnstiles.are_any()) apply_at_turnstiles(walkers);
}

void Stepper::apply_at_turnstiles(std::span<const Walker> walkers) const {
  const double next_cycle_ends = world_.clock.now() + 2 * world_.clock.cycle_length();
  for (const Walker& walker : walkers) {
    if (walker.state != Walker::State::walking || walker.triangle < 0 || walker.civilian.start > next_cycle_ends)
      continue;
    world_.turnstiles.apply(walker.civilian.id, walker.position, mesh_.triangles[walker.triangle].marks.exit,
                            [&](int exit) { return world_.routes.may_leave(walker.intent, exit); });
  }
}

/// A strider feels nothing but grids, on which a crowd is as dense at its front as within. So it looks further ahead
/// than others do. If it did not, a queue would be slow to open out, and a gate would pass a fifth too few.
inline DensityGrid::Sample Stepper::feel_grids(const Walker& walker) const {
  constexpr float own_body = 0.05F;  // persons/m2 that it adds to the grid there
  if (dormant_.is_empty()) return {};
  DensityGrid::Sample felt = dormant_.at(walker.position);
  if (!is_striding()) return felt;
  const Vec2 ahead = walker.position + walker.heading * foresight;
  felt.density = std::max(0.0F, dormant_.at(ahead).density - own_body);
  if (others_->has_tile_at(ahead)) {
    felt.gradient += others_->at(walker.position).gradient;
    felt.density += others_->at(ahead).density;
  }
  return felt;
}

/// In short passes over a few walkers. The processor then overlaps their cache misses and divisions.
void Stepper::load(Slots slots, float now) const {
  constexpr std::uint32_t at_once = 64;
  const Columns& c = columns_;
  std::array<Spot, at_once> spots;
  std::array<std::span<const std::uint32_t>, at_once> edges;
  for (std::uint32_t first = slots.begin; first < slots.end; first += at_once) {
    const Slots few{first, std::min(first + at_once, slots.end)};
    load_bodies(few, now);
    for_walkers_in(few, [&](std::uint32_t slot, const Walker& walker) {
      if (walker.triangle >= 0) {
        mesh_.prefetch_corners(walker.triangle);
        if (walker.intent.route != Intent::lost) world_.routes.prefetch_direction(walker.intent.route, walker.triangle);
      }
      if (is_striding()) mesh_.prefetch_triangles_at(walker.position);  // a stride often ends in another
      edges[slot - first] = world_.site.edges().near(walker.position);
      prefetch_at(edges[slot - first].data());
      const DensityGrid::Sample felt = feel_grids(walker);
      c.dormant_density[slot] = felt.density;
      c.dormant_gradient.set(slot, felt.gradient);
    });
    for_walkers_in(few, [&](std::uint32_t slot, const Walker& walker) {
      if (slot + at_once < slots.end && strips_.walker_in()[slot + at_once] != Strips::nobody) {
        const Walker& later = walkers_[strips_.walker_in()[slot + at_once]];
        prefetch_at(&later);
        prefetch_at(&later.free_speed);
        prefetch_at(&later.state);
      }
      if (!edges[slot - first].empty()) {
        prefetch_at(&world_.site.edges()[edges[slot - first].front()]);
        prefetch_at(&world_.site.edges()[edges[slot - first].back()]);
      }
      spots[slot - first] = walker.is_present() ? mesh_.locate_near(walker.position, walker.triangle) : Spot{};
    });
    for_walkers_in(few, [&](std::uint32_t slot, Walker& walker) { find_way(slot, walker, spots[slot - first], now); });
    for_walkers_in(few, [&](std::uint32_t slot, const Walker& walker) {
      look_at_walls(slot, walker, walker.position, edges[slot - first]);
      if (walker.is_present() && !spots[slot - first]) c.slack[slot] = -1;  // a careful move brings them back
      c.facing.set(slot, c.start[slot] > now ? Vec2{} : c.heading[slot]);
    });
  }
}

inline void Stepper::find_way(std::uint32_t slot, Walker& walker, const Spot& spot, float now) const {
  const Columns& c = columns_;
  float pace = walker.pace;
  if (spot) {
    walker.triangle = spot.triangle;
    const Marks& marks = mesh_.marks(spot);
    if (marks.exit >= 0 && walker.state == Walker::State::walking && now >= walker.civilian.start &&
        world_.routes.may_leave(walker.intent, marks.exit) &&
        world_.turnstiles.lets_pass(marks.exit, walker.civilian.id)) {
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
  c.heading.set(slot, walker.heading);
  c.free_speed[slot] = walker.free_speed * pace;
  c.group_speed[slot] = walker.civilian.group_speed * pace;
  if (c.impatience[slot] > 0.5F) [[unlikely]]
    c.heading.set(slot, fidget(world_, walker, c.impatience[slot], now));
}

inline void Stepper::look_at_walls(std::uint32_t slot, const Walker& walker, Vec2 position,
                                   std::span<const std::uint32_t> near) const {
  const Columns& c = columns_;
  const Surroundings around = near.empty() ? Surroundings{} : survey(world_.site.edges(), near, position);
  c.open_share[slot] = around.open_share;
  c.wall_gradient.set(slot, around.wall_gradient);
  c.wall_normal.set(slot, around.away_from_wall);
  c.wall_gap[slot] = walker.is_present() ? around.clearance - wall_standoff : never;
  c.slack[slot] = walker.is_present() ? std::min(around.next_clearance - wall_standoff, around.to_mark) : never;
}

void Stepper::move(Slots slots, float now, float duration, bool is_last) const {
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
      if (slack[slot] < 0) move_with_care(slot, now, duration, is_last);
    }
  }
}

/// The step may meet a wall or cross an outline. A stride is cut into pieces that can jump neither.
void Stepper::move_with_care(std::uint32_t slot, float now, float duration, bool is_last) const {
  const Columns& c = columns_;
  const Vec2 from = c.position[slot];
  const Vec2 goal = c.next_position[slot];
  Walker& walker = walkers_[strips_.walker_in()[slot]];
  if (is_striding() && world_.site.edges().is_clear_way(from, goal, wall_standoff)) return;
  const int pieces = is_striding() ? static_cast<int>(length(goal - from) / longest_step) + 1 : 1;
  Mesh::Nearest to{from, {walker.triangle}};
  for (int piece = 0; piece < pieces; ++piece) {
    to = slide(walker, to.point, pieces == 1 ? goal : to.point + (goal - from) / static_cast<float>(pieces),
               to.spot.triangle);
    if (to.spot && mesh_.marks(to.spot).exit >= 0) break;
  }
  if (to.point != goal) {
    c.next_position.set(slot, to.point);
    c.next_velocity.set(slot, (to.point - from) / duration);
  }
  find_way(slot, walker, to.spot, now);
  if (!is_last) look_at_walls(slot, walker, to.point, world_.site.edges().near(to.point));
}

/// By a closed barrier, by a door that they may not take, or by an exit at which it is not their turn.
inline bool Stepper::is_barred(const Walker& walker, const Spot& spot) const {
  const Marks& marks = mesh_.marks(spot);
  if (world_.gates.is_closed_barrier(marks.barrier)) return true;
  if (marks.exit < 0) return false;
  return world_.routes.may_leave(walker.intent, marks.exit)
             ? !world_.turnstiles.lets_pass(marks.exit, walker.civilian.id)
             : marks.is_beyond_wall;
}

/// Where a short step ends: on the mesh, and not where the walker is barred.
inline Mesh::Nearest Stepper::slide(const Walker& walker, Vec2 from, Vec2 goal, int triangle) const {
  const float reach = length(goal - from) + 0.005F;
  Mesh::Nearest to = mesh_.nearest(goal, reach, triangle);
  if (length_squared(to.point - from) > square(reach)) to.spot = {};
  if (to.spot) enter_exit(world_, walker, from, to);
  if (!to.spot || is_barred(walker, to.spot)) {
    // Someone who is off the mesh steps back onto it.
    constexpr float longest_way_back = 2;  // m
    const Mesh::Nearest here = mesh_.nearest(from, longest_way_back);
    if (!to.spot || (here.spot && !is_barred(walker, here.spot))) to = here;
  }
  return to;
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
