#pragma once

#include <array>

#include "measure/sighting.hpp"
#include "site/site.hpp"
#include "store/run_file.hpp"

namespace throng {

/// Head counts and crowd pressure on a grid of cells, and what they have been over the run.
class DensityMap {
 public:
  DensityMap(const Scenario& scenario, const Site& site);

  void count(const Sighting& person) {
    const int cell = grid_.find(grid_.cell_at(person.position));
    if (cell < 0) return;
    if (cells_[cell].tally == empty) {
      cells_[cell].tally = static_cast<int>(occupied_.size());
      occupied_.push_back(cell);
      tallies_.emplace_back();
    }
    Tally& tally = tallies_[cells_[cell].tally];
    ++tally.people;
    tally.velocity += person.velocity;
    tally.squared_speed += length_squared(person.velocity);
  }
  /// Takes the present counts to have lasted this long.
  void accumulate(float time, float seconds);
  void clear_counts();
  void write(RunFile& file, double duration) const;

  const TileIndex& grid() const { return grid_; }
  const std::vector<int>& occupied() const { return occupied_; }
  float people_in(int cell) const { return cells_[cell].tally == empty ? 0 : tallies_[cells_[cell].tally].people; }
  float density_in(int cell) const { return people_in(cell) / cells_[cell].ground_area; }
  std::int64_t bytes() const { return bytes_of(cells_) + grid_.bytes(); }
  void serialise(Archive& archive) { archive(cells_); }

 private:
  static constexpr int empty = -1;

  struct Peak {
    float value = 0;
    float time = 0;

    void include(float other, float now) {
      if (other > value) *this = {other, now};
    }
  };
  struct CellState {
    float ground_area = 0;
    /// Its place in `occupied_` and `tallies_`.
    int tally = empty;
    Peak density;
    Peak pressure;
    /// Seconds at each of Fruin's levels B to F. The rest of the time is A.
    std::array<float, 5> seconds{};
  };
  /// Sums over the people in a cell, in the present count.
  struct Tally {
    float people = 0;
    Vec2 velocity;
    float squared_speed = 0;

    float velocity_variance() const { return squared_speed / people - length_squared(velocity / people); }
  };

  const Site& site_;
  TileIndex grid_;
  std::vector<CellState> cells_;
  std::vector<int> occupied_;
  std::vector<Tally> tallies_;
};

}  // namespace throng
