#pragma once

#include <array>

#include "site/site.hpp"
#include "store/run_file.hpp"

namespace throng {

/// Head counts on a grid of cells, and what they have been over the run.
class DensityMap {
 public:
  struct CellState {
    float ground_area = 0;
    float people = 0;
    float peak_density = 0;
    float peak_time = 0;
    /// Seconds at each of Fruin's levels B to F. The rest of the time is A.
    std::array<float, 5> seconds{};

    float density() const { return people / ground_area; }
  };

  DensityMap(const Scenario& scenario, const Site& site);

  void count(Vec2 position) {
    const int cell = grid_.find(grid_.cell_at(position));
    if (cell >= 0 && cells_[cell].people++ == 0) occupied_.push_back(cell);
  }
  /// Takes the present counts to have lasted this long.
  void accumulate(float time, float seconds);
  void clear_counts();
  void write(RunFile& file, double duration) const;

  const TileIndex& grid() const { return grid_; }
  const std::vector<int>& occupied() const { return occupied_; }
  const CellState& operator[](int cell) const { return cells_[cell]; }
  std::int64_t bytes() const { return bytes_of(cells_) + grid_.bytes(); }
  void serialise(Archive& archive) { archive(cells_); }

 private:
  const Site& site_;
  TileIndex grid_;
  std::vector<CellState> cells_;
  std::vector<int> occupied_;
};

}  // namespace throng
