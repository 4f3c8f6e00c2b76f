#pragma once

#include <unordered_map>

#include "site/site.hpp"

namespace throng {

/// Whether someone of this population can start here: off any exit, and with a way to theirs.
bool may_stand(const Site& site, const Population& population, const Spot& spot);
/// A shape round all ground of the population's levels, for a site that has several.
Shape sheets_of(const Levels& levels, const Population& population);

/// Places people by throwing darts, and keeps those that hit nobody. Unlike a lattice it finds the room in rows of
/// seats, but it holds every position in memory and cannot pack open ground as tightly.
class Scatter {
 public:
  /// Begins with the people whose positions the scenario gives.
  Scatter(const Scenario& scenario, const Site& site, float widest_body);

  /// Fewer than asked for if they do not fit.
  std::vector<Vec2> place(std::size_t population, std::int64_t count);

 private:
  std::int64_t square_at(Vec2 p) const;
  bool has_room(Vec2 p) const;

  const Scenario& scenario_;
  const Site& site_;
  float widest_body_;
  std::unordered_multimap<std::int64_t, Vec2> bodies_;
};

}  // namespace throng
