// All that passes between levels.
#include "run/shift.hpp"
#include "site/flights.hpp"

namespace throng {
namespace {

/// Nobody is further from their region than this, when they have moved.
constexpr float stray = 12;  // m

void put_down(const Mesh& mesh, Walker& walker, Vec2 place) {
  constexpr float furthest = 1;  // m
  const Mesh::Nearest stand = mesh.nearest(place, furthest);
  walker.position = stand.point;
  walker.triangle = stand.spot.triangle;
}

/// Returns whether they are in a lift.
bool obey_lift(const World& world, Walker& walker, Journal& journal) {
  using Kind = Lifts::Order::Kind;
  constexpr float shuffling = 1;  // m/s
  const Lifts::Order* order = walker.is_present() ? world.lifts.order_for(walker.civilian.id) : nullptr;
  if (order == nullptr) return false;
  const Vec2 way = order->place - walker.position;
  const float step = shuffling * static_cast<float>(world.clock.cycle_length());
  put_down(world.site.mesh(), walker,
           order->kind == Kind::ride && length(way) > step ? walker.position + unit(way) * step : order->place);
  walker.velocity = walker.heading = {};
  if (order->kind != Kind::ride) {
    journal.log(world.clock.now(), order->kind == Kind::board ? "boarded" : "alighted", walker.civilian.id,
                world.scenario.levels[order->car].name);
  }
  return true;
}

}  // namespace

bool Shift::is_plain(const Region& region) const { return world_.site.storeys().is_plain(region.box.grown(stray)); }

void Shift::change_levels(Region& region) const {
  const Storeys& storeys = world_.site.storeys();
  for (Walker& walker : region.walkers) {
    if (world_.lifts.are_any() && obey_lift(world_, walker, region.book.journal)) continue;
    if (const int seam = walker.is_present() ? storeys.seam_at(walker.position) : -1; seam >= 0)
      put_down(world_.site.mesh(), walker, walker.position + storeys.shift_of(seam));
    if (walker.state != Walker::State::walking || walker.civilian.start > world_.clock.now()) continue;
    if (world_.escalators.are_any())
      world_.escalators.apply(walker.civilian.id, walker.position, walker.heading, walker.intent);
    if (world_.lifts.are_any())
      world_.lifts.call(walker.civilian.id, walker.civilian.radius, walker.position, walker.intent);
  }
  // Crowds wake before a seam. One that has been pushed onto it must do so at once.
  for (Crowd& crowd : region.crowds) {
    const auto is_over = [&](Vec2 corner) { return storeys.seam_at(crowd.frame(corner)) >= 0; };
    crowd.is_broken = crowd.is_broken || std::ranges::any_of(crowd.hull, is_over);
  }
}

void Shift::publish_images(Region& region) const {
  const Storeys& storeys = world_.site.storeys();
  const Levels& levels = storeys.levels();
  // A belt takes people away, so those who are about to step on do not hang back from them.
  const auto is_carried_from = [&](const Walker& walker, Vec2 image) {
    const int zone = walker.triangle < 0 ? -1 : world_.site.mesh().triangles[walker.triangle].marks.zone;
    if (zone < 0 || !is_running_escalator(levels, world_.scenario.zones[zone].flight, world_.gates)) return false;
    const Level& flight = levels[world_.scenario.zones[zone].flight];
    const Vec2 belt = belt_velocity(levels, world_.scenario.zones[zone]);
    const Point at = storeys.in_plan(image);
    const bool is_near_foot = length(at - flight.foot.middle()) < length(at - flight.head.middle());
    return is_near_foot == (flight.belt_speed > 0) && dot(walker.velocity, belt) > length_squared(belt) / 2;
  };
  commons_.chunks.discard(region.images.page);
  region.images.clear();
  for (const Walker& walker : region.walkers) {
    storeys.for_each_image(walker.position, [&](Vec2 place) {
      if (is_carried_from(walker, place)) return;
      Walker& image = region.images.emplace_back(walker);
      image.position = place;
      image.triangle = -1;
    });
  }
  if (region.rests) region.images.page_out(commons_.chunks, region.index);
}

void Regions::link_levels() {
  const Storeys& storeys = world_.site.storeys();
  const auto regions_near = [&](const Box2& box) {
    const int first = index_at(box.grown(stray).min);
    const int last = index_at(box.grown(stray).max);
    std::vector<int> near;
    for (int y = first / size_.x; y <= last / size_.x; ++y) {
      for (int x = first % size_.x; x <= last % size_.x; ++x) near.push_back(y * size_.x + x);
    }
    return near;
  };
  const auto link = [&](const Box2& one, const Box2& other) {
    for (const int a : regions_near(one)) {
      for (const int b : regions_near(other)) {
        if (std::abs(a % size_.x - b % size_.x) <= 1 && std::abs(a / size_.x - b / size_.x) <= 1) continue;
        linked_[a].insert(b);
        linked_[b].insert(a);
      }
    }
  };
  const Levels& levels = storeys.levels();
  for (int seam = 0; seam < std::ssize(levels.seams); ++seam) {
    const Box2 apron{to_vec2(storeys.box_of(seam).min), to_vec2(storeys.box_of(seam).max)};
    link(apron, {apron.min + storeys.shift_of(seam), apron.max + storeys.shift_of(seam)});
  }
  for (std::size_t i = 0; i < levels.lifts.size(); ++i) {
    const int car = levels.lifts[i].car;
    const Box box = bounds(levels[car].ground);
    for (const Storeys::Landing& landing : storeys.landings(i))
      link({storeys.laid(box.min, car), storeys.laid(box.max, car)}, {landing.door, landing.door});
  }
}

}  // namespace throng
