#include "people/placement.hpp"

#include <numeric>

#include "base/limits.hpp"
#include "base/random.hpp"
#include "geometry/area_index.hpp"
#include "geometry/overlay.hpp"
#include "people/scatter.hpp"

namespace throng {
namespace {

constexpr float row_spacing = 0.8660254F;  // of the pitch
using Origin = Population::Origin;

/// Every other bit. Slots are numbered along a Z curve, so that a run of them is a compact patch.
int even_bits(std::size_t z) {
  z &= 0x5555U;
  z = (z | z >> 1U) & 0x3333U;
  z = (z | z >> 2U) & 0x0F0FU;
  return static_cast<int>((z | z >> 4U) & 0xFFU);
}

}  // namespace

Placement::Placement(const Scenario& scenario, const Site& site, const Workers& workers, Warnings& warnings)
    : scenario_(scenario), site_(site), workers_(workers), scattered_(scenario.populations.size()) {
  for (const Population& people : scenario.populations) {
    const bool stands = people.origin == Origin::ground || people.origin == Origin::positions;
    counts_.push_back(stands ? people.count : 0);
    if (stands) widest_body_ = std::max(widest_body_, static_cast<float>(2 * people.radius.max));
    if (people.origin == Origin::positions) check_positions(people, warnings);
    if (people.origin != Origin::ground) continue;
    const double ground = people.area && (people.density > 0 || !people.is_from_map)
                              ? area(intersect(*people.area, scenario.ground))
                              : site.ground_area();
    if (people.area && people.density > 0) counts_.back() = std::llround(people.density * ground);
    if (ground == 0) refuse(people.place, "the area of '{}' is off the walkable ground", people.name);
    const double most = 1.1 * ground / (row_spacing * square(2 * people.radius.max)) + 1;
    if (static_cast<double>(counts_.back()) > most) {
      refuse(people.place, "{} people do not fit on the {:.0f} m2 of '{}': that is {:.1f} per m2", counts_.back(),
             ground, people.name, static_cast<double>(counts_.back()) / ground);
    }
  }
  int crowded = -1;
  // A looser lattice leaves room to scatter people about their slots.
  for (const float looseness : {1.4F, 1.25F, 1.12F, 1.05F, 1.001F}) {
    pitch_ = widest_body_ * looseness;
    Warnings of_this_lattice;
    crowded = try_lattice(of_this_lattice);
    if (crowded >= 0) continue;
    warnings.insert(warnings.end(), of_this_lattice.begin(), of_this_lattice.end());
    if (total() > limits::people) refuse({scenario.file}, "more than the limit of {} people", limits::people);
    return;
  }
  if (try_scattering()) return;
  const Population& people = scenario.populations[crowded];
  refuse(people.place, "{} people do not fit in the area of '{}' without overlapping", counts_[crowded], people.name);
}

std::int64_t Placement::total() const { return std::accumulate(counts_.begin(), counts_.end(), std::int64_t{0}); }

void Placement::check_positions(const Population& population, Warnings& warnings) const {
  const double body = 2 * population.radius.min;
  std::multimap<std::pair<int, int>, std::size_t> by_square;
  int overlapping = 0;
  for (std::size_t i = 0; i < population.positions.size(); ++i) {
    const Place place{population.positions_file, population.position_lines[i]};
    const Point p = population.positions[i];
    const Mesh::Nearest stand = site_.foothold(p, place);
    if (!site_.reaches_exit(stand.spot.triangle, population.itinerary.exit))
      refuse(place, "nobody can reach an exit from ({}, {})", p.x, p.y);
    const int row = static_cast<int>(stand.point.y);
    const int column = static_cast<int>(stand.point.x);
    for (int r = row - 1; r <= row + 1; ++r) {
      for (auto other = by_square.lower_bound({r, column - 1}); other != by_square.upper_bound({r, column + 1});
           ++other) {
        const double distance = length(population.positions[other->second] - p);
        if (distance < body / 4)
          refuse(place, "this person stands on the one in line {}", population.position_lines[other->second]);
        overlapping += distance < body ? 1 : 0;
      }
    }
    by_square.emplace(std::pair(row, column), i);
  }
  if (overlapping > 0)
    warnings.push_back(Place{population.positions_file}.says(
        fmt::format("{} pairs of people overlap, and will push apart", overlapping)));
}

Vec2 Placement::slot_position(std::pair<int, int> tile, std::size_t slot) const {
  const int row = tile.first * tile_side + even_bits(slot >> 1U);
  const int column = tile.second * tile_side + even_bits(slot);
  return Vec2{static_cast<float>(column) + (row % 2 == 0 ? 0.25F : 0.75F),
              (static_cast<float>(row) + 0.5F) * row_spacing} *
         pitch_;
}

std::pair<int, int> Placement::tile_at(Vec2 p) const {
  const float side = pitch_ * tile_side;
  return {static_cast<int>(std::clamp(p.y, 0.0F, site_.extent().y) / (side * row_spacing)),
          static_cast<int>(std::clamp(p.x, 0.0F, site_.extent().x) / side)};
}

bool Placement::try_scattering() {
  constexpr std::int64_t most_people = 100'000;
  if (total() > most_people) return false;
  Scatter scatter(scenario_, site_, widest_body_);
  chosen_.assign(counts_.size(), {});
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    if (scenario_.populations[i].origin != Origin::ground) continue;
    scattered_[i] = scatter.place(i, counts_[i]);
    if (std::ssize(scattered_[i]) < counts_[i]) return false;
  }
  return true;
}

Placement::Room Placement::room_for(const Population& population) const {
  const AreaIndex area(population.area ? site_.to_local(*population.area)
                                       : rectangle({{0, 0}, to_point(site_.extent())}));
  const auto [first_row, first_column] = tile_at(to_vec2(area.bounds().min));
  const auto [last_row, last_column] = tile_at(to_vec2(area.bounds().max));
  std::vector<Room> rows(std::max(0, last_row - first_row + 1));
  workers_.each(rows.size(), [&, south = first_row, west = first_column, east = last_column](std::size_t r) {
    for (std::pair tile(south + static_cast<int>(r), west); tile.second <= east; ++tile.second) {
      Slots slots;
      bool has_ground = false;
      site_.mesh().grid.for_tiles_in({slot_position(tile, 0), slot_position(tile, slots.size() - 1)},
                                     [&](int) { has_ground = true; });
      for (std::size_t slot = 0; has_ground && slot < slots.size(); ++slot) {
        const Vec2 p = slot_position(tile, slot);
        if (!area.bounds().contains(to_point(p))) continue;
        const Spot spot = site_.mesh().locate(p);
        if (!spot || !area.contains(p)) continue;
        slots[slot] = may_stand(site_, population, spot);
        rows[r].unreachable += site_.reaches_exit(spot.triangle, population.itinerary.exit) ? 0 : 1;
      }
      if (slots.any()) rows[r].slots[tile] = slots;
      rows[r].count += static_cast<std::int64_t>(slots.count());
    }
  });
  Room room;
  for (Room& row : rows) {
    room.slots.merge(row.slots);
    room.count += row.count;
    room.unreachable += row.unreachable;
  }
  return room;
}

void Placement::block_given_positions(SlotMap& taken) const {
  const auto spread = [](int bits) {
    std::size_t z = 0;
    for (unsigned bit = 0; bit < 8; ++bit) z |= (static_cast<std::size_t>(bits) >> bit & 1U) << 2 * bit;
    return z;
  };
  for (const Population& people : scenario_.populations) {
    for (const Point given : people.positions) {
      const Vec2 p = site_.foothold(given, people.place).point;
      const Cell nearest{static_cast<int>(p.x / pitch_), static_cast<int>(p.y / (pitch_ * row_spacing))};
      for (int row = nearest.y - 2; row <= nearest.y + 2; ++row) {
        for (int column = nearest.x - 2; column <= nearest.x + 2; ++column) {
          const std::pair tile(row / tile_side, column / tile_side);
          const std::size_t slot = spread(column % tile_side) | spread(row % tile_side) << 1U;
          if (length(slot_position(tile, slot) - p) < (pitch_ + widest_body_) / 2) taken[tile][slot] = true;
        }
      }
    }
  }
}

int Placement::try_lattice(Warnings& warnings) {
  std::vector<Room> rooms(counts_.size());
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    const Population& people = scenario_.populations[i];
    if (people.origin != Origin::ground) continue;
    const Room& room = rooms[i] = room_for(people);
    const double cut_off = static_cast<double>(room.unreachable) /
                           static_cast<double>(std::max<std::int64_t>(1, room.count + room.unreachable));
    const bool is_drawn = people.area && !people.is_from_map;
    if (cut_off == 1 || (is_drawn && cut_off > 0.1)) {
      refuse(people.place, "people cannot reach {} from {:.0f}% of the area of '{}'; gaps under {} m are closed",
             people.itinerary.exit < 0 ? "an exit" : "their exit", 100 * cut_off, people.name, 2 * wall_standoff);
    }
    if (is_drawn && cut_off > 0)
      warnings.push_back(people.place.says(
          fmt::format("{:.2g}% of the area of '{}' reaches no exit, and is left empty", 100 * cut_off, people.name)));
    if (!people.area && people.density > 0) {
      double exits = 0;
      for (std::size_t t = 0; t < site_.mesh().triangles.size(); ++t)
        exits += site_.mesh().triangles[t].marks.exit >= 0 ? site_.mesh().area(t) : 0;
      counts_[i] = std::llround(people.density * (site_.ground_area() - exits) * (1 - cut_off));
    }
    if (counts_[i] > 0) order.push_back(i);
  }
  // The densest choose first, as the others can make way.
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return counts_[a] * (rooms[b].count + 1) > counts_[b] * (rooms[a].count + 1);
  });
  SlotMap taken;
  if (!order.empty()) block_given_positions(taken);
  chosen_.assign(counts_.size(), {});
  for (const std::size_t i : order) {
    Room room = std::move(rooms[i]);
    room.count = 0;
    for (auto& [tile, slots] : room.slots) room.count += static_cast<std::int64_t>((slots &= ~taken[tile]).count());
    if (counts_[i] > room.count) return static_cast<int>(i);
    choose(i, room, taken);
  }
  return -1;
}

/// Cuts the free slots into as many runs as there are people, and takes one slot of each at random.
void Placement::choose(std::size_t population, const Room& room, SlotMap& taken) {
  Random random(scenario_.simulation.seed, Stream::slots, population);
  const std::int64_t count = counts_[population];
  const auto pick = [&](std::int64_t person) {
    const std::int64_t first = person * room.count / count;
    return first + random.below((person + 1) * room.count / count - first);
  };
  std::int64_t person = 0;
  std::int64_t next = pick(0);
  std::int64_t rank = 0;
  for (const auto& [tile, slots] : room.slots) {
    Slots picked;
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      if (!slots[slot] || rank++ != next) continue;
      picked[slot] = true;
      next = pick(++person);
    }
    if (picked.any()) taken[tile] |= chosen_[population][tile] = picked;
  }
}

void Placement::stream(const std::function<void(const std::vector<Newcomer>&)>& take) const {
  constexpr std::size_t largest_batch = 16384;
  const std::uint64_t seed = scenario_.simulation.seed;
  std::uint32_t id = 0;
  std::vector<Newcomer> batch;
  const auto flush = [&] {
    if (!batch.empty()) take(batch);
    batch.clear();
  };
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    const Population& people = scenario_.populations[i];
    const auto add = [&](Vec2 p) { batch.push_back({draw_civilian(people, seed, ++id), p, static_cast<int>(i)}); };
    for (const Point given : people.positions) {
      add(site_.foothold(given, people.place).point);
      if (batch.size() == largest_batch) flush();
    }
    for (const Vec2 p : scattered_[i]) add(p);
    flush();
    const AreaIndex area(site_.to_local(people.area.value_or(Shape{})));
    for (const auto& [tile, slots] : chosen_[i]) {
      for (std::size_t slot = 0; slot < slots.size(); ++slot) {
        if (!slots[slot]) continue;
        Random random(seed, Stream::slots, id, 1);
        const Vec2 centre = slot_position(tile, slot);
        const Vec2 scattered =
            centre + to_vec2({random.uniform(-1, 1), random.uniform(-1, 1)}) * (0.35F * (pitch_ - widest_body_));
        add(may_stand(site_, people, site_.mesh().locate(scattered)) && (!people.area || area.contains(scattered))
                ? scattered
                : centre);
      }
      flush();
    }
  }
}

}  // namespace throng
