#include "scenario/map_levels.hpp"

#include <map>

#include "geometry/overlay.hpp"

namespace throng {
namespace {

/// A map's layers give an order and no heights.
constexpr double layer_height = 5;  // m

Mouth mouth_at(Point end, Point next, double width) {
  const Point aside = left_of(unit(next - end)) * (width / 2);
  return {end + aside, end - aside};
}

void add_steps(const MapSteps& steps, const Place& place, Levels& levels, MapLevels& added) {
  const Path& path = steps.path;
  Level flight{.name = steps.name,
               .place = place,
               .kind = Level::Kind::stair,
               .elevation = levels[steps.deck + 1].elevation,
               .sheet = steps.deck + 1,
               .foot = mouth_at(path[0], path[1], steps.width),
               .head = mouth_at(path.back(), path[path.size() - 2], steps.width)};
  for (std::size_t k = 1; k < path.size(); ++k) {
    const double run = length(path[k] - path[k - 1]);
    // A turn leaves no wedge of level ground at its outside.
    const double corner = k + 1 < path.size() ? steps.width / 2 : 0;
    constexpr double past_sides = 0.05;  // m
    Zone zone{{steps.name, place, mouth_at(path[k - 1], path[k], steps.width).band(0, run + corner, past_sides)}};
    zone.flight = static_cast<int>(levels.all.size());
    if (steps.is_known_to_rise) zone.upwards = to_vec2(unit(path[k] - path[k - 1]));
    append(flight.ground, zone.area);
    flight.run += run;
    added.zones.push_back(std::move(zone));
  }
  if (path.size() > 2) flight.ground = unite(flight.ground);
  constexpr double riser = 0.16;        // m
  constexpr double usual_tread = 0.32;  // m
  constexpr double longest_tread = 0.4;
  flight.rise =
      riser * (steps.count > 0 ? std::min<double>(steps.count, flight.run / riser) : flight.run / usual_tread);
  if (steps.count > 0) flight.stepped_share = std::min(1.0, steps.count * longest_tread / flight.run);
  levels.all.push_back(std::move(flight));
}

}  // namespace

MapLevels add_map_levels(City& city, const Place& place, Levels& levels) {
  MapLevels added;
  for (MapDeck& deck : city.decks) {
    const int index = static_cast<int>(levels.all.size());
    std::map<int, std::vector<Mouth>> by_floor;
    for (const auto& [mouth, other] : deck.mouths) by_floor[other + 1].push_back(mouth);
    for (auto& [floor, mouths] : by_floor) added.joints.push_back({index, floor, std::move(mouths), deck.abutment});
    levels.all.push_back({.name = deck.name,
                          .place = place,
                          .ground = std::move(deck.ground),
                          .elevation = deck.layer * layer_height,
                          .sheet = index});
    added.decks.push_back(index);
  }
  for (const MapSteps& steps : city.steps) add_steps(steps, place, levels, added);
  added.end = static_cast<int>(levels.all.size());
  return added;
}

}  // namespace throng
