#include "behaviour/rescuers.hpp"

#include "site/flights.hpp"

namespace throng {

Rescuers::Rescuers(const World& world) : world_(world) {
  for (const Rescuer& rescuer : world.scenario.rescuers) {
    agents_.push_back({world.site.foothold(rescuer.position, rescuer.place).point,
                       world.routes.intent_of(rescuer.itinerary, {}),
                       rescuer.leads || !rescuer.itinerary.landmarks.empty()});
  }
}

void Rescuers::step(const Rescuer& rescuer, Agent& agent, float distance) const {
  constexpr float arrived_within = 1;  // m
  const Mesh& mesh = world_.site.mesh();
  const Routes& routes = world_.routes;
  const Spot here = mesh.locate_near(agent.position);
  if (!here) return;
  if (const auto& landmark = routes.destination(agent.intent.route).landmark) {
    if (length(landmark->point - agent.position) < arrived_within) {
      agent.intent.route = routes.route_after_landmark(agent.intent);
      agent.is_walking = rescuer.leads || routes.destination(agent.intent.route).landmark;
    }
  } else if (routes.may_leave(agent.intent, mesh.marks(here).exit)) {
    agent.is_walking = false;
    agent.has_left = true;
  }
  const Vec2 heading = routes.direction(agent.intent.route, here);
  if (const int zone = mesh.marks(here).zone; zone >= 0 && world_.scenario.zones[zone].flight >= 0) {
    const Zone& flight = world_.scenario.zones[zone];
    distance *= pace_on(world_.scenario.levels[flight.flight], dot(heading, flight.upwards) >= 0).alone;
  }
  const Mesh::Nearest next = mesh.nearest(agent.position + heading * distance, distance);
  if (agent.is_walking && next.spot && !world_.gates.is_closed_barrier(mesh.marks(next.spot).barrier))
    agent.position = next.point;
  const Storeys& storeys = world_.site.storeys();
  if (const int seam = storeys.seam_at(agent.position); seam >= 0) agent.position += storeys.shift_of(seam);
}

void Rescuers::advance(Journal& journal) {
  constexpr double longest_step = 0.15;  // m
  for (std::size_t i = 0; i < agents_.size(); ++i) {
    const Rescuer& rescuer = world_.scenario.rescuers[i];
    const double distance = rescuer.speed * world_.clock.cycle_length();
    const int steps = static_cast<int>(std::ceil(distance / longest_step));
    for (int k = 0; k < steps && agents_[i].is_walking; ++k) {
      step(rescuer, agents_[i], static_cast<float>(distance / steps));
      if (agents_[i].has_left) journal.log(world_.clock.now(), "rescuer left", 0, rescuer.name);
    }
  }
}

void Rescuers::record(Scribe& scribe) const {
  for (std::size_t i = 0; i < agents_.size(); ++i) {
    const auto [level, in_plan] = world_.site.storeys().find(agents_[i].position);
    const Point p = world_.site.to_world(in_plan);
    if (!agents_[i].has_left)
      scribe.add_row("rescuer_step", world_.scenario.rescuers[i].name, world_.clock.frame(), tidy(world_.clock.now()),
                     tidy(p.x), tidy(p.y), level);
  }
}

}  // namespace throng
