#include "measure/measures.hpp"

#include "geometry/overlay.hpp"

namespace throng {
namespace {

/// A count reads every dormant civilian from the database, so large runs count less often.
double interval_for(const World& world, std::int64_t people) {
  const double given = world.scenario.simulation.measure_interval;
  const double seconds = given > 0 ? given : people <= 5'000 ? 1 : people <= 100'000 ? 5 : 10;
  return static_cast<double>(world.clock.cycles_in(seconds)) * world.clock.cycle_length();
}

}  // namespace

Measures::Measures(const World& world, std::int64_t people)
    : world_(world),
      interval_(interval_for(world, people)),
      map_(world.scenario, world.site),
      jams_(map_),
      crossings_(world.scenario.measure_lines.size()) {
  for (const NamedArea& named : world.scenario.measure_areas) {
    areas_.push_back({AreaIndex(world.site.to_local(named.area)),
                      std::max(1e-6, area(intersect(named.area, world.scenario.ground)))});
  }
  for (std::size_t line = 0; line < crossings_.size(); ++line) {
    for (const Path& part : world.scenario.measure_lines[line].parts) {
      for (std::size_t k = 1; k < part.size(); ++k)
        segments_.push_back({world.site.to_local(part[k - 1]), world.site.to_local(part[k]), line});
    }
  }
}

void Measures::count(std::span<const Sighting> people) {
  for (const Sighting& person : people) map_.count(person);
  for (Area& area : areas_)
    area.people +=
        std::ranges::count_if(people, [&](const Sighting& person) { return area.index.contains(person.position); });
}

void Measures::end_count(Scribe& scribe) {
  const double now = world_.clock.now();
  const auto lasts = static_cast<float>(std::clamp(world_.scenario.simulation.max_time - now, 0.0, interval_));
  map_.accumulate(static_cast<float>(now), lasts);
  jams_.update(static_cast<float>(now), lasts);
  map_.clear_counts();
  for (std::size_t i = 0; i < areas_.size(); ++i) {
    const std::int64_t people = std::exchange(areas_[i].people, 0);
    scribe.add_row("area_density", world_.scenario.measure_areas[i].name, tidy(now), people,
                   tidy(static_cast<double>(people) / areas_[i].ground_area));
  }
  write_crossings(scribe);
}

bool Measures::has_line_in(const Box2& box) const {
  return std::ranges::any_of(segments_, [&](const Segment& s) {
    return Box2::of(std::array{s.from, s.to}).overlaps(box);
  });
}

void Measures::count_move(Vec2 from, Vec2 to) {
  for (const Segment& segment : segments_) {
    const int way = crossing(from, to, segment.from, segment.to);
    if (way != 0) ++(way > 0 ? crossings_[segment.line].forward : crossings_[segment.line].backward);
  }
}

void Measures::write_crossings(Scribe& scribe) {
  for (std::size_t i = 0; i < crossings_.size(); ++i) {
    const Crossings since_last = std::exchange(crossings_[i], {});
    scribe.add_row("line_flow", world_.scenario.measure_lines[i].name, tidy(world_.clock.now()), since_last.forward,
                   since_last.backward);
  }
}

void Measures::finish(Scribe& scribe) {
  if (!world_.clock.every(interval_)) write_crossings(scribe);
  RunFile& file = scribe.file();
  map_.write(file, world_.clock.now());
  jams_.write(file, world_.site);
}

}  // namespace throng
