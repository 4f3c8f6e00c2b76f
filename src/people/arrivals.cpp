#include "people/arrivals.hpp"

#include <numeric>
#include <set>

#include "base/random.hpp"
#include "geometry/area_index.hpp"
#include "geometry/box_index.hpp"
#include "geometry/overlay.hpp"
#include "people/scatter.hpp"
#include "scenario/census.hpp"

namespace throng {
namespace {

/// The walkable point nearest to the middle of a side of the building.
std::optional<Vec2> door_of(const Site& site, const Shape& footprint, const Population& people) {
  for (const float reach : {2.0F, 12.0F, 50.0F}) {  // m; most doors are found by the cheap search
    std::optional<Vec2> door;
    float least = reach;
    for_each_side(footprint, [&](Point a, Point b) {
      const Vec2 middle = site.to_local((a + b) / 2);
      const Mesh::Nearest near = site.mesh().nearest(middle, least);
      if (!may_stand(site, people, near.spot)) return;
      least = length(near.point - middle);
      door = near.point;
    });
    if (door) return door;
  }
  return std::nullopt;
}

Point middle_of(const Building& building) { return Box::of(building.footprint[0][0]).centre(); }

/// Finds the buildings whose middles lie in a district.
class BuildingIndex {
 public:
  explicit BuildingIndex(const std::vector<Building>& buildings) : middles_(middles_of(buildings)), index_(middles_) {}

  /// In the order of the map. No district holds them all.
  std::vector<std::size_t> in(const std::optional<Shape>& district) const {
    if (!district) {
      std::vector<std::size_t> all(middles_.size());
      std::iota(all.begin(), all.end(), 0);
      return all;
    }
    const AreaIndex inside(*district);
    std::vector<std::size_t> found = index_.overlapping(inside.bounds());
    std::erase_if(found, [&](std::size_t i) { return !inside.contains(middles_[i].min); });
    return found;
  }

 private:
  static std::vector<Box> middles_of(const std::vector<Building>& buildings) {
    std::vector<Box> middles;
    middles.reserve(buildings.size());
    for (const Building& building : buildings) middles.push_back({middle_of(building), middle_of(building)});
    return middles;
  }

  std::vector<Box> middles_;
  BoxIndex index_;
};

}  // namespace

Arrivals::Arrivals(const Scenario& scenario, const Site& site, std::uint32_t first_id, const Workers& workers,
                   const Locator& locator, Warnings& warnings)
    : scenario_(scenario),
      site_(site),
      source_spots_(scenario.populations.size()),
      counts_(scenario.populations.size()),
      by_island_(scenario.populations.size()),
      next_id_(first_id) {
  std::optional<BuildingIndex> buildings;
  std::vector<const Population*> cut_off_cells;
  FewWarnings of_buildings("populations have buildings that are left empty");
  FewWarnings of_sources("warnings of sources");
  for (int i = 0; i < std::ssize(scenario.populations); ++i) {
    const Population& people = scenario.populations[i];
    if (people.origin == Population::Origin::buildings) {
      if (!buildings) buildings.emplace(scenario.buildings);
      add_doors(i, buildings->in(people.area), workers, locator, of_buildings);
      if (by_island_[i].empty() && is_census_cell(people)) cut_off_cells.push_back(&people);
    }
    if (people.origin == Population::Origin::source) add_source(i, locator, of_sources);
  }
  warn_of_cut_off_cells(cut_off_cells, warnings);
  of_buildings.append_to(warnings);
  of_sources.append_to(warnings);
  for (std::uint32_t i = 0; i < inlets_.size(); ++i) {
    waiting_ += inlets_[i].left;
    counts_[inlets_[i].population] += inlets_[i].left;
    schedule_next(i);
  }
}

void Arrivals::add_doors(int population, const std::vector<std::size_t>& buildings, const Workers& workers,
                         const Locator& locator, FewWarnings& warnings) {
  constexpr std::size_t buildings_per_task = 64;
  const Population& people = scenario_.populations[population];
  std::vector<std::optional<Vec2>> found(buildings.size());
  workers.split(buildings.size(), buildings_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      found[i] = door_of(site_, scenario_.buildings[buildings[i]].footprint, people);
  });
  std::vector<std::pair<Vec2, double>> doors;
  double floor_area = 0;
  std::vector<Point> cut_off;
  for (std::size_t i = 0; i < buildings.size(); ++i) {
    const Building& building = scenario_.buildings[buildings[i]];
    if (const std::optional<Vec2>& door = found[i]) {
      doors.emplace_back(*door, floor_area += area(building.footprint) * building.storeys);
    } else {
      cut_off.push_back(middle_of(building));
    }
  }
  if (doors.empty() && is_census_cell(people)) return;
  if (doors.empty()) refuse(people.place, "no building of '{}' is near ground that reaches an exit", people.name);
  if (!cut_off.empty()) {
    warnings.add(people.place,
                 "{} buildings are over 50 m from ground that reaches an exit, and are left empty, as at {}; the "
                 "others house their people",
                 cut_off.size(), locator.name(cut_off[0]));
  }
  std::int64_t housed = 0;
  for (const auto& [door, floor_so_far] : doors) {
    const std::int64_t so_far = std::llround(floor_so_far / floor_area * static_cast<double>(people.count));
    if (so_far == housed) continue;
    inlets_.push_back({population, door, so_far - std::exchange(housed, so_far)});
    by_island_[population][site_.island_of(site_.mesh().locate_near(door).triangle)] += inlets_.back().left;
  }
}

void Arrivals::add_source(int population, const Locator& locator, FewWarnings& warnings) {
  const Population& people = scenario_.populations[population];
  const Shape local = clip(site_.to_local(people.area.value_or(Shape{})), {{0, 0}, to_point(site_.extent())});
  const AreaIndex inside(local);
  const double spacing = std::max(1.1 * elbow_room, std::sqrt(area(local) / 1e5));
  std::vector<Vec2>& spots = source_spots_[population];
  std::map<int, std::int64_t> spots_by_island;
  std::optional<Point> cut_off;
  const auto consider = [&](Point p) {
    const Spot spot = site_.mesh().locate(to_vec2(p));
    if (spot && !site_.reaches_exit(spot.triangle, people.itinerary.exit)) cut_off = site_.origin() + p;
    if (!may_stand(site_, people, spot)) return;
    spots.push_back(to_vec2(p));
    ++spots_by_island[site_.island_of(spot.triangle)];
  };
  for (int row = 0; !local.empty() && (row + 0.5) * spacing < inside.bounds().size().y; ++row) {
    const double y = inside.bounds().min.y + (row + 0.5) * spacing;
    for (const auto& [west, east] : inside.spans(y)) {
      for (int column = 0; west + (column + 0.5) * spacing < east; ++column)
        consider({west + (column + 0.5) * spacing, y});
    }
  }
  if (spots.empty() && !local.empty()) consider(interior_point(local));
  if (spots.empty()) refuse(people.place, "source '{}' is not on ground that reaches an exit", people.name);
  Random(scenario_.simulation.seed, Stream::arrivals, population, ~0U).shuffle(spots);
  if (cut_off) {
    warnings.add(people.place, "part of source '{}' does not reach {}, as at {}; its people appear on the rest",
                 people.name, people.itinerary.exit < 0 ? "an exit" : "their exit", locator.name(*cut_off));
  }
  if (people.count == 0) return warnings.add(people.place, "source '{}' gives nobody", people.name);
  inlets_.push_back({population, spots[0], people.count});
  // Each spot is offered once a second.
  if (const double rate = static_cast<double>(people.count) / (people.delay.max - people.delay.min);
      rate > static_cast<double>(spots.size()) + 1e-6 && people.count > std::ssize(spots)) {
    warnings.add(people.place, "source '{}' has room for at most {} people a second, not {:.4g}; the rest come late",
                 people.name, spots.size(), rate);
  }
  std::int64_t spots_so_far = 0;
  for (const auto& [island, count] : spots_by_island) {
    const std::int64_t before = people.count * spots_so_far / std::ssize(spots);
    spots_so_far += count;
    by_island_[population][island] = people.count * spots_so_far / std::ssize(spots) - before;
  }
}

void Arrivals::schedule_next(std::uint32_t index) {
  Inlet& inlet = inlets_[index];
  const Population& people = scenario_.populations[inlet.population];
  if (inlet.left == 0) {
    inlet.due = std::numeric_limits<double>::infinity();
    return;
  }
  if (people.origin == Population::Origin::source) {
    inlet.share = 1 - static_cast<double>(inlet.left) / static_cast<double>(people.count);
  } else {
    // The least of the remaining draws, so that delays come in order without being stored.
    Random random(scenario_.simulation.seed, Stream::arrivals, index, static_cast<std::uint32_t>(inlet.left));
    inlet.share = 1 - (1 - inlet.share) * std::pow(random.uniform(), 1 / static_cast<double>(inlet.left));
  }
  inlet.due = people.delay.quantile(inlet.share);
}

void Arrivals::for_each_inlet(const std::function<void(int, Vec2, std::int64_t)>& visit) const {
  for (const Inlet& inlet : inlets_) {
    const std::vector<Vec2>& spots = source_spots_[inlet.population];
    if (spots.empty()) visit(inlet.population, inlet.door, inlet.left);
    const std::int64_t count = std::ssize(spots);
    for (std::int64_t k = 0; k < count; ++k)
      visit(inlet.population, spots[k], inlet.left * (k + 1) / count - inlet.left * k / count);
  }
}

std::vector<Arrivals::Offer> Arrivals::offers(double time, std::uint32_t occasion) const {
  std::vector<Offer> found;
  for (std::uint32_t i = 0; i < inlets_.size() && waiting_ > 0; ++i) {
    const Inlet& inlet = inlets_[i];
    if (inlet.due > time) continue;
    const std::vector<Vec2>& spots = source_spots_[inlet.population];
    if (spots.empty()) {
      found.push_back({i, inlet.door});
      continue;
    }
    // Several tries for each person due, as some spots will be taken.
    const Population& people = scenario_.populations[inlet.population];
    const double due =
        1 + (time - inlet.due) * static_cast<double>(people.count) / (people.delay.max - people.delay.min);
    const auto tries = static_cast<std::size_t>(std::min(4 * due, static_cast<double>(spots.size())));
    const std::size_t first = Random(scenario_.simulation.seed, Stream::arrivals, ~i, occasion).below(spots.size());
    for (std::size_t k = 0; k < tries; ++k) found.push_back({i, spots[(first + k) % spots.size()]});
  }
  return found;
}

std::vector<Newcomer> Arrivals::release(const std::vector<Offer>& offers, double time) {
  std::vector<Newcomer> released;
  std::set<std::pair<int, int>> used_squares;  // two inlets may share a door
  for (const Offer& offer : offers) {
    Inlet& inlet = inlets_[offer.inlet];
    if (offer.is_blocked || inlet.due > time) continue;
    if (!used_squares
             .emplace(static_cast<int>(offer.position.x / elbow_room), static_cast<int>(offer.position.y / elbow_room))
             .second)
      continue;
    Civilian civilian = draw_civilian(scenario_.populations[inlet.population], scenario_.simulation.seed, next_id_++);
    civilian.start = static_cast<float>(time);
    released.push_back({civilian, offer.position, inlet.population});
    --inlet.left;
    --waiting_;
    schedule_next(offer.inlet);
  }
  return released;
}

}  // namespace throng
