#pragma once

#include "measure/density_map.hpp"

namespace throng {

/// Follows patches of jammed cells from one count to the next. Patches that have touched are one jam.
class Jams {
 public:
  explicit Jams(const DensityMap& map) : map_(map), jam_of_(map.grid().cell_count(), none) {}

  /// Takes the map's present counts to have lasted this long.
  void update(float time, float seconds);
  void write(RunFile& file, const Site& site) const;

  std::int64_t bytes() const { return bytes_of(jam_of_); }
  void serialise(Archive& archive) { archive(jams_, jam_of_, jammed_); }

 private:
  static constexpr int none = -1;

  struct Jam {
    /// An earlier jam that this one has run into, or else itself.
    int part_of = 0;
    float start = 0;
    float end = 0;
    float people_now = 0;
    float peak_people = 0;
    float peak_density = 0;
    double person_seconds = 0;
    /// Weighted by person-seconds.
    Point position_sum;
    Box2 box;
  };

  int whole(int jam) const;
  int unite(int a, int b);

  const DensityMap& map_;
  std::vector<Jam> jams_;
  std::vector<int> jam_of_;
  std::vector<int> jammed_;
};

}  // namespace throng
