#include "measure/density_map.hpp"

#include <numeric>

#include "geometry/area_index.hpp"

namespace throng {
namespace {

/// Persons/m2 at which Fruin's walkway levels B to F begin.
constexpr std::array level_thresholds{0.31F, 0.43F, 0.72F, 1.08F, 2.17F};
/// Cells whose pressure stays under this have no row.
constexpr float least_pressure = 0.001F;  // 1/s2

float cell_size_for(double ground_area) { return ground_area < 5e4 ? 2.0F : ground_area < 3e6 ? 4.0F : 8.0F; }

}  // namespace

DensityMap::DensityMap(const Scenario& scenario, const Site& site)
    : site_(site), grid_(site.extent(), cell_size_for(Site::floor_area(scenario))) {
  constexpr int scans_per_cell = 8;
  const double size = grid_.cell_size();
  const AreaIndex ground(site.to_local(scenario.ground));
  for (int scan = 0; scan * size / scans_per_cell < site.extent().y; ++scan) {
    for (const auto& [west, east] : ground.spans((scan + 0.5) * size / scans_per_cell)) {
      for (int column = static_cast<int>(west / size); column * size < east; ++column) {
        const int cell = grid_.find_or_add({column, scan / scans_per_cell});
        cells_.resize(grid_.cell_count());
        cells_[cell].ground_area += static_cast<float>(
            (std::min(east, (column + 1) * size) - std::max(west, column * size)) * size / scans_per_cell);
      }
    }
  }
  cells_.shrink_to_fit();
  // One person on a sliver of ground is not a crush.
  for (CellState& cell : cells_) cell.ground_area = std::max(cell.ground_area, static_cast<float>(size * size / 4));
}

void DensityMap::accumulate(float time, float seconds) {
  for (const int index : occupied_) {
    CellState& cell = cells_[index];
    const float density = density_in(index);
    cell.density.include(density, time);
    cell.pressure.include(density * tallies_[cell.tally].velocity_variance(), time);
    const auto level = std::count_if(level_thresholds.begin(), level_thresholds.end(),
                                     [&](float threshold) { return density >= threshold; });
    if (level > 0) cell.seconds[level - 1] += seconds;
  }
}

void DensityMap::clear_counts() {
  for (const int cell : occupied_) cells_[cell].tally = empty;
  occupied_.clear();
  tallies_.clear();
}

void DensityMap::write(RunFile& file, double duration) const {
  Inserter& rows = file.table("cell_density");
  Inserter& pressures = file.table("cell_pressure");
  for (int index = 0; index < static_cast<int>(cells_.size()); ++index) {
    const CellState& cell = cells_[index];
    if (cell.density.value == 0) continue;
    const Point laid = site_.to_world(grid_.centre_of(grid_.cell_of(index)));
    const int level = site_.storeys().levels().sheet_at(laid);
    const Point centre = site_.storeys().levels().to_plan(laid);
    const auto& [b, c, d, e, f] = cell.seconds;
    rows.add(centre.x, centre.y, grid_.cell_size(), tidy(cell.ground_area), tidy(cell.density.value),
             tidy(cell.density.time), tidy(std::max(0.0, duration - b - c - d - e - f)), tidy(b), tidy(c), tidy(d),
             tidy(e), tidy(f), level);
    if (cell.pressure.value >= least_pressure)
      pressures.add(centre.x, centre.y, grid_.cell_size(), tidy(cell.pressure.value), tidy(cell.pressure.time), level);
  }
}

}  // namespace throng
