#include "people/slots.hpp"

#include <optional>

#include "geometry/area_index.hpp"
#include "people/scatter.hpp"

namespace throng {
namespace {

constexpr float row_spacing = 0.8660254F;  // of the pitch
constexpr int block_side = 8;              // slots

int even_bits(std::size_t z) {
  z &= 0x5555U;
  z = (z | z >> 1U) & 0x3333U;
  z = (z | z >> 2U) & 0x0F0FU;
  return static_cast<int>((z | z >> 4U) & 0xFFU);
}

Cell place_on_curve(std::size_t z) { return {even_bits(z), even_bits(z >> 1U)}; }

std::size_t spread(int bits) {
  auto z = static_cast<std::size_t>(bits);
  z = (z | z << 4U) & 0x0F0FU;
  z = (z | z << 2U) & 0x3333U;
  return (z | z << 1U) & 0x5555U;
}

}  // namespace

Vec2 SlotLattice::position(Cell slot) const {
  return Vec2{static_cast<float>(slot.x) + (slot.y % 2 == 0 ? 0.25F : 0.75F),
              (static_cast<float>(slot.y) + 0.5F) * row_spacing} *
         pitch_;
}

Vec2 SlotLattice::position(Cell tile, std::size_t slot) const {
  return position(tile * tile_side + place_on_curve(slot));
}

Cell SlotLattice::slot_at(Vec2 p) const {
  return {static_cast<int>(std::clamp(p.x, 0.0F, site_->extent().x) / pitch_),
          static_cast<int>(std::clamp(p.y, 0.0F, site_->extent().y) / (pitch_ * row_spacing))};
}

std::size_t SlotLattice::number_of(Cell slot) { return spread(slot.x % tile_side) | spread(slot.y % tile_side) << 1U; }

/// Finds the room in one row of tiles. Only the blocks that an outline or a wall crosses are tried slot by slot.
class SlotLattice::Row {
 public:
  Row(const SlotLattice& lattice, const AreaIndex& area, int exit) : lattice_(lattice), area_(area), exit_(exit) {}

  void add_tile(Cell tile, Room& room) {
    bool has_ground = false;
    site().mesh().grid.for_tiles_in(box_of(tile * tile_side, tile_side), [&](int) { has_ground = true; });
    if (!has_ground) return;
    SlotTile slots{tile};
    for (std::size_t block = 0; block < blocks_per_tile; ++block) {
      const Cell first = tile * tile_side + place_on_curve(block) * block_side;
      const Box2 box = box_of(first, block_side);
      if (!area_.bounds().overlaps({to_point(box.min), to_point(box.max)})) continue;
      slots.add(block, free_slots(first, box, room));
    }
    for (const std::uint64_t bits : slots.bits) room.count += std::popcount(bits);
    if (!slots.bits.empty()) room.tiles.push_back(std::move(slots));
  }

 private:
  using Spans = std::vector<std::pair<double, double>>;

  const Site& site() const { return *lattice_.site_; }
  Box2 box_of(Cell first, int side) const {
    return {lattice_.position(first), lattice_.position(first + Cell{side - 1, side - 1})};
  }

  std::uint64_t slots_in_area(Cell first) {
    constexpr std::uint64_t bottom_row = 0x330033;
    std::uint64_t inside = 0;
    for (int y = 0; y < block_side; ++y) {
      const Cell start{first.x, first.y + y};
      std::optional<Spans>& spans = spans_[start.y % tile_side];
      if (!spans) spans = area_.spans(lattice_.position(start).y);
      const auto x_of = [&](int x) { return lattice_.position(start + Cell{x, 0}).x; };
      auto span = std::ranges::partition_point(*spans, [&](const auto& s) { return s.second <= x_of(0); });
      if (span != spans->end() && span->first <= x_of(0) && x_of(block_side - 1) < span->second) {
        inside |= bottom_row << number_of({0, y});
        continue;
      }
      for (int x = 0; x < block_side; ++x) {
        while (span != spans->end() && span->second <= x_of(x)) ++span;
        if (span != spans->end() && span->first <= x_of(x)) inside |= std::uint64_t{1} << number_of({x, y});
      }
    }
    return inside;
  }

  std::uint64_t free_slots(Cell first, const Box2& box, Room& room) {
    const Mesh& mesh = site().mesh();
    bool has_ground = false;
    mesh.grid.for_cells_in(
        box, [&](int cell, Cell) { has_ground |= mesh.first_triangle[cell + 1] > mesh.first_triangle[cell]; });
    const std::uint64_t inside = has_ground ? slots_in_area(first) : 0;
    if (inside == 0) return 0;
    const auto may_stand = [&](Vec2 p, int slots) {
      const Spot spot = mesh.locate(p);
      if (!spot || mesh.marks(spot).is_apron) return false;
      if (site().reaches_exit(spot.triangle, exit_)) return mesh.marks(spot).exit < 0;
      if (room.unreachable == 0) room.first_unreachable = p;
      room.unreachable += slots;
      room.reaching_others += site().reaches_exit(spot.triangle, -1) ? slots : 0;
      return false;
    };
    const auto position = [&](std::uint64_t slots) {
      return lattice_.position(first + place_on_curve(std::countr_zero(slots)));
    };
    site().edges().find_in(box.grown(1.5F * wall_standoff), edges_);
    if (edges_.empty() && mesh.locate(position(inside)))
      return may_stand(position(inside), std::popcount(inside)) ? inside : 0;
    std::uint64_t free = 0;
    for (std::uint64_t rest = inside; rest != 0; rest &= rest - 1) {
      if (may_stand(position(rest), 1)) free |= std::uint64_t{1} << std::countr_zero(rest);
    }
    return free;
  }

  const SlotLattice& lattice_;
  const AreaIndex& area_;
  int exit_;
  /// By row of slots, once asked for.
  std::array<std::optional<Spans>, tile_side> spans_;
  std::vector<Edge> edges_;
};

Room SlotLattice::room_for(const Population& population, const Workers& workers) const {
  const AreaIndex area(population.area ? site_->to_local(*population.area)
                       : site_->storeys().are_several()
                           ? site_->to_local(sheets_of(site_->storeys().levels(), population))
                           : rectangle({{0, 0}, to_point(site_->extent())}));
  const Cell first = slot_at(to_vec2(area.bounds().min)) / tile_side;
  const Cell last = slot_at(to_vec2(area.bounds().max)) / tile_side;
  std::vector<Room> rows(std::max(0, last.y - first.y + 1));
  workers.each(rows.size(), [&](std::size_t r) {
    Row row(*this, area, population.itinerary.exit);
    for (int x = first.x; x <= last.x; ++x) row.add_tile({x, first.y + static_cast<int>(r)}, rows[r]);
  });
  Room room;
  for (Room& row : rows) {
    std::move(row.tiles.begin(), row.tiles.end(), std::back_inserter(room.tiles));
    if (room.unreachable == 0) room.first_unreachable = row.first_unreachable;
    room.count += row.count;
    room.unreachable += row.unreachable;
    room.reaching_others += row.reaching_others;
  }
  return room;
}

}  // namespace throng
