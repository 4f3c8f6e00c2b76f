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
  for (const NamedLine& named : world.scenario.measure_lines) {
    std::vector<Vec2>& line = lines_.emplace_back();
    for (const Point p : named.path) line.push_back(world.site.to_local(p));
  }
}

void Measures::count(std::span<const Vec2> positions) {
  for (const Vec2 p : positions) map_.count(p);
  for (Area& area : areas_)
    area.people += std::count_if(positions.begin(), positions.end(), [&](Vec2 p) { return area.index.contains(p); });
}

void Measures::end_count(RunFile& file) {
  const double now = world_.clock.now();
  const auto lasts = static_cast<float>(std::clamp(world_.scenario.simulation.max_time - now, 0.0, interval_));
  map_.accumulate(static_cast<float>(now), lasts);
  jams_.update(static_cast<float>(now), lasts);
  map_.clear_counts();
  for (std::size_t i = 0; i < areas_.size(); ++i) {
    const std::int64_t people = std::exchange(areas_[i].people, 0);
    file.table("area_density")
        .add(world_.scenario.measure_areas[i].name, tidy(now), people,
             tidy(static_cast<double>(people) / areas_[i].ground_area));
  }
  write_crossings(file);
}

bool Measures::has_line_in(const Box2& box) const {
  return std::any_of(lines_.begin(), lines_.end(),
                     [&](const std::vector<Vec2>& line) { return Box2::of(line).overlaps(box); });
}

void Measures::count_move(Vec2 from, Vec2 to) {
  for (std::size_t i = 0; i < lines_.size(); ++i) {
    for (std::size_t k = 1; k < lines_[i].size(); ++k) {
      const int way = crossing(from, to, lines_[i][k - 1], lines_[i][k]);
      if (way != 0) ++(way > 0 ? crossings_[i].forward : crossings_[i].backward);
    }
  }
}

void Measures::write_crossings(RunFile& file) {
  for (std::size_t i = 0; i < lines_.size(); ++i) {
    const Crossings since_last = std::exchange(crossings_[i], {});
    file.table("line_flow")
        .add(world_.scenario.measure_lines[i].name, tidy(world_.clock.now()), since_last.forward, since_last.backward);
  }
}

void Measures::finish(RunFile& file) {
  if (!world_.clock.every(interval_)) write_crossings(file);
  map_.write(file, world_.clock.now());
  jams_.write(file, world_.site);
}

}  // namespace throng
