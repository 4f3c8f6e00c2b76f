#include "measure/jams.hpp"

namespace throng {
namespace {

constexpr float jams_at = 3;    // persons/m2: a quarter of free speed
constexpr float clears_at = 2;  // lower, so that a jam does not flicker
constexpr float fewest_people = 15;
constexpr float shortest = 5;  // s

}  // namespace

int Jams::whole(int jam) const {
  while (jams_[jam].part_of != jam) jam = jams_[jam].part_of;
  return jam;
}

int Jams::unite(int a, int b) {
  if (a == none || b == none) return std::max(a, b);
  const int first = std::min(whole(a), whole(b));
  const int second = std::max(whole(a), whole(b));
  if (first == second) return first;
  Jam& kept = jams_[first];
  Jam& other = jams_[second];
  other.part_of = first;
  kept.peak_people = std::max(kept.peak_people, other.peak_people);
  kept.peak_density = std::max(kept.peak_density, other.peak_density);
  kept.person_seconds += other.person_seconds;
  kept.position_sum += other.position_sum;
  if (!other.box.empty()) {
    kept.box.include(other.box.min);
    kept.box.include(other.box.max);
  }
  return first;
}

void Jams::update(float time, float seconds) {
  const TileIndex& grid = map_.grid();
  const auto is_jammed = [&](int cell) {
    return map_.density_in(cell) >= (jam_of_[cell] == none ? jams_at : clears_at);
  };
  std::vector<int> now;
  std::copy_if(map_.occupied().begin(), map_.occupied().end(), std::back_inserter(now), is_jammed);
  std::sort(now.begin(), now.end());
  for (const int cell : now) {
    int jam = jam_of_[cell];
    for (const Cell step : {Cell{1, 0}, Cell{0, 1}, Cell{-1, 0}, Cell{0, -1}}) {
      if (const int neighbour = grid.find(grid.cell_of(cell) + step); neighbour >= 0 && jam_of_[neighbour] != jam)
        jam = unite(jam, jam_of_[neighbour]);
    }
    if (jam == none) {
      jam = static_cast<int>(jams_.size());
      jams_.push_back({.part_of = jam, .start = time});
    }
    jam_of_[cell] = jam;
  }
  for (const int cell : jammed_) {
    if (!is_jammed(cell)) jam_of_[cell] = none;
  }
  jammed_ = std::move(now);

  for (const int cell : jammed_) jams_[jam_of_[cell] = whole(jam_of_[cell])].people_now = 0;
  for (const int cell : jammed_) {
    Jam& jam = jams_[jam_of_[cell]];
    const Cell at = grid.cell_of(cell);
    jam.end = time + seconds;
    jam.peak_people = std::max(jam.peak_people, jam.people_now += map_.people_in(cell));
    jam.peak_density = std::max(jam.peak_density, map_.density_in(cell));
    jam.person_seconds += map_.people_in(cell) * seconds;
    jam.position_sum += to_point(grid.centre_of(at)) * (map_.people_in(cell) * seconds);
    jam.box.include(grid.corner_of(at));
    jam.box.include(grid.corner_of(at + Cell{1, 1}));
  }
}

void Jams::write(RunFile& file, const Site& site) const {
  std::vector<Jam> ranked;
  for (int i = 0; i < static_cast<int>(jams_.size()); ++i) {
    if (jams_[i].part_of == i && jams_[i].peak_people >= fewest_people && jams_[i].end - jams_[i].start >= shortest)
      ranked.push_back(jams_[i]);
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const Jam& a, const Jam& b) { return a.person_seconds > b.person_seconds; });
  int rank = 0;
  for (const Jam& jam : ranked) {
    const Levels& levels = site.storeys().levels();
    const int level = levels.sheet_at(site.to_world(jam.box.centre()));
    const Point origin = site.origin() - levels[level].shift;
    const Point centre = origin + jam.position_sum / jam.person_seconds;
    const Point min = origin + to_point(jam.box.min);
    const Point max = origin + to_point(jam.box.max);
    file.table("ranked_jam")
        .add(++rank, tidy(centre.x), tidy(centre.y), tidy(jam.start), tidy(jam.end - jam.start),
             std::lround(jam.peak_people), tidy(jam.peak_density), tidy(jam.person_seconds), min.x, min.y, max.x, max.y,
             level);
  }
}

}  // namespace throng
