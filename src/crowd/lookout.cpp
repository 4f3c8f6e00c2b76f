#include "crowd/lookout.hpp"

namespace throng {
namespace {

/// Those whose turn it is, so that each comes up once in this many drawings.
std::span<const Parcel> parcels_in_turn(const Crowd& crowd, std::int64_t drawing, std::size_t turns) {
  const std::size_t turn = (drawing + crowd.id) % turns;
  const std::size_t first = turn * crowd.parcels.size() / turns;
  return std::span(crowd.parcels).subspan(first, (turn + 1) * crowd.parcels.size() / turns - first);
}

}  // namespace

void Lookout::inspect(Crowd& crowd, const Clock& clock) const {
  constexpr float stalled = 0.15F;  // m/s
  constexpr float patience = 3;     // s since a revision
  const std::int64_t drawing = clock.cycle() / clock.cycles_in(drawing_interval);
  find_crush(crowd, drawing);
  if (crowd.cover.empty() || clock.now() - crowd.revised_at < patience) return;
  if (length_squared(crowd.velocity) < square(stalled) ||
      rules_.is_queue(static_cast<float>(crowd.size()) / crowd.frame.determinant(), crowd.hull, crowd.density))
    find_held_back(crowd, drawing);
}

/// Crowds that have run into each other, or are near a dangerous crush.
void Lookout::find_crush(Crowd& crowd, std::int64_t drawing) const {
  constexpr std::size_t turns = 3;
  const BehaviourSettings& behaviour = world_.scenario.behaviour;
  const float limit = behaviour.crush_injures
                          ? std::min(rules_.most_density, 0.85F * static_cast<float>(behaviour.crush_density))
                          : rules_.most_density;
  if (dormant_.peak_in(crowd.box_on_site()) <= limit) return;
  for (const Parcel& parcel : parcels_in_turn(crowd, drawing, turns)) {
    const Vec2 position = crowd.frame(parcel.place);
    if (dormant_.at(position).density > limit) crowd.disturbances.push_back(position);
  }
}

/// A queue drains from its front, often through a gap that no boundary agent faces. Unless those who could walk on
/// are woken, it starves the gap, or stands for ever.
void Lookout::find_held_back(Crowd& crowd, std::int64_t drawing) const {
  constexpr std::size_t turns = 8;
  constexpr float probe = 2.5F;        // m
  constexpr float deep_in_jam = 3.5F;  // persons/m2
  constexpr float most_loss = 0.5F;    // m/s
  const SpeedDensity curve = SpeedDensity::of(world_.scenario.model.profile);
  for (const Parcel& parcel : parcels_in_turn(crowd, drawing, turns)) {
    const Vec2 position = crowd.frame(parcel.place);
    // Most parcels fail this guess at their way, which is much cheaper than asking the route.
    if (dormant_.at(position + crowd.cover[0].walker.heading * probe).density > deep_in_jam) continue;
    const Spot here = world_.site.mesh().locate(position);
    if (!here) continue;
    const Vec2 way = world_.routes.direction(crowd.intent.route, here);
    const Vec2 ahead = position + way * probe;
    const float density = dormant_.at(ahead).density + free_walkers_.at(ahead).density;
    if (density < rules_.queue_density &&
        crowd.free_speed * curve.share_at(density) > dot(crowd.flow(position), way) + most_loss)
      crowd.disturbances.push_back(position);
  }
}

}  // namespace throng
