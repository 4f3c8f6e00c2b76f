#include "site/way_out.hpp"

namespace throng {

Vec2 way_out(const Site& site, int exit, Vec2 p, Vec2 heading) {
  constexpr float reach = 0.6F;  // m: a step, and the standoff from a wall
  const ExitLayout& layout = site.exit_layouts()[exit];
  float least = reach;
  Vec2 way = heading;
  const auto consider = [&](const Edge& side, Vec2 through) {
    if (const float distance = length(side.nearest(p) - p); distance < least)
      std::tie(least, way) = std::pair(distance, through);
  };
  for (const Door& door : layout.doors) {
    for (std::size_t k = 1; k < door.line.size(); ++k) {
      const Point side = door.line[k] - door.line[k - 1];
      const Vec2 along = to_vec2(unit(side));
      consider({to_vec2(door.line[k - 1]), along, static_cast<float>(length(side))}, left_of(along) * -1.0F);
    }
  }
  if (least < reach || layout.width == 0) return way;
  for (const std::uint32_t index : site.edges().near(p)) {
    // The ends of a thin threshold are no way through, nor is its far side.
    const Edge& side = site.edges()[index];
    if (side.kind == Edge::Kind::exit && side.index == exit && side.length > wall_standoff &&
        dot(left_of(side.along), heading) > 0)
      consider(side, left_of(side.along));
  }
  return way;
}

}  // namespace throng
