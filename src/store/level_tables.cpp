#include "store/level_tables.hpp"

#include <map>

#include "geometry/overlay.hpp"
#include "geometry/wkt.hpp"
#include "store/run_file.hpp"

namespace throng {

Shape plan_of(const Levels& levels, const Shape& laid) {
  return levels.has_several_sheets() ? unite(levels.to_plan(laid)) : laid;
}

void describe_levels(const Scenario& scenario, RunFile& file) {
  const Levels& levels = scenario.levels;
  for (std::size_t i = 0; i < levels.all.size(); ++i) {
    const Level& level = levels[i];
    // The distance from each end of a flight is a x + b y + c.
    const Point up = level.is_flight() ? level.foot.inwards() : Point{};
    const Point down = level.is_flight() ? level.head.inwards() : Point{};
    file.table("storey").add(i, level.name, name_of(level.kind), level.elevation,
                             levels.are_several() ? std::optional(write_wkt(level.ground)) : std::nullopt, level.rise,
                             level.sheet, up.x, up.y, -dot(up, level.foot.from), down.x, down.y,
                             -dot(down, level.head.from));
  }
  for (std::size_t i = 0; i < scenario.exits.size() && levels.has_several_sheets(); ++i) {
    std::map<int, Shape> parts;
    for (const Polygon& polygon : scenario.exits[i].area) parts[levels.sheet_at(polygon[0][0])].push_back(polygon);
    for (const auto& [level, part] : parts) file.table("exit_part").add(i + 1, level, write_wkt(levels.to_plan(part)));
  }
}

}  // namespace throng
