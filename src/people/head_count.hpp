#pragma once

#include "base/workers.hpp"
#include "scenario/scenario.hpp"

namespace throng {

/// By population: how many people it has, as far as areas tell. A density without an area is taken over all the ground.
/// Needs no mesh, and refuses those who are off the ground, cannot fit on it, or are more than the limit.
std::vector<std::int64_t> head_counts(const Scenario& scenario, const Workers& workers);
/// The m2 of a population's levels, for a site that has several.
double ground_of_levels(const Levels& levels, const Population& population);

}  // namespace throng
