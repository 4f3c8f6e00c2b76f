#pragma once

#include "scenario/scenario.hpp"
#include "site/edges.hpp"
#include "site/mesh_builder.hpp"

/// What makes an apron a true copy of the ground across its seam. All is in metres from `origin`.
namespace throng {

/// Takes the areas off the aprons, gives those the areas of the ground that they copy, and marks them as aprons.
void copy_areas_to_aprons(const Levels& levels, Point origin, std::vector<MarkedArea>& areas);

/// The walls at which an apron merely ends are not felt. Crowds wake before a lift's door, as before an exit. Of the
/// outlines of flights and aprons, only what can be crossed is kept.
void adjust_edges(const Scenario& scenario, Point origin, const Shape& ground, const Mesh& mesh,
                  std::vector<Edge>& edges);

}  // namespace throng
