#include "people/scatter.hpp"

#include "base/limits.hpp"
#include "base/random.hpp"
#include "geometry/area_index.hpp"

namespace throng {

bool may_stand(const Site& site, const Population& population, const Spot& spot) {
  return spot && site.mesh().marks(spot).exit < 0 && !site.mesh().marks(spot).is_apron &&
         site.reaches_exit(spot.triangle, population.itinerary.exit);
}

Shape sheets_of(const Levels& levels, const Population& population) {
  const Box everywhere{{-limits::coordinate, -limits::coordinate}, {limits::coordinate, limits::coordinate}};
  return levels.lay(rectangle(everywhere), population.levels);
}

Scatter::Scatter(const Scenario& scenario, const Site& site, float widest_body)
    : scenario_(scenario), site_(site), widest_body_(widest_body) {
  for (const Population& people : scenario.populations) {
    for (const Point given : people.positions) {
      const Vec2 p = site.foothold(given, people.place).point;
      bodies_.emplace(square_at(p), p);
    }
  }
}

std::int64_t Scatter::square_at(Vec2 p) const {
  return static_cast<std::int64_t>(p.y / widest_body_) * 1'000'003 + static_cast<std::int64_t>(p.x / widest_body_);
}

bool Scatter::has_room(Vec2 p) const {
  for (const float dy : {0.0F, -widest_body_, widest_body_}) {
    for (const float dx : {0.0F, -widest_body_, widest_body_}) {
      const auto [first, end] = bodies_.equal_range(square_at(p + Vec2{dx, dy}));
      if (std::any_of(first, end,
                      [&](const auto& body) { return length_squared(body.second - p) < square(widest_body_); }))
        return false;
    }
  }
  return true;
}

std::vector<Vec2> Scatter::place(std::size_t population, std::int64_t count) {
  constexpr int most_misses = 20'000;  // in a row
  const Population& people = scenario_.populations[population];
  const AreaIndex area(site_.to_local(people.area                      ? *people.area
                                      : scenario_.levels.are_several() ? sheets_of(scenario_.levels, people)
                                                                       : scenario_.ground));
  const Box& box = area.bounds();
  Random random(scenario_.simulation.seed, Stream::slots, population, 2);
  std::vector<Vec2> placed;
  for (int misses = 0; misses < most_misses && std::ssize(placed) < count; ++misses) {
    const Vec2 p = to_vec2({random.uniform(std::max(0.0, box.min.x), std::min<double>(site_.extent().x, box.max.x)),
                            random.uniform(std::max(0.0, box.min.y), std::min<double>(site_.extent().y, box.max.y))});
    if (!may_stand(site_, people, site_.mesh().locate(p)) || !area.contains(p) || !has_room(p)) continue;
    bodies_.emplace(square_at(p), p);
    placed.push_back(p);
    misses = 0;
  }
  return placed;
}

}  // namespace throng
