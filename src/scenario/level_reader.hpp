#pragma once

#include "scenario/shape_reader.hpp"

namespace throng {

/// Reads the stairs and lifts between the floors that `shapes` has read, and lays all levels out. From then on the
/// scenario's ground, and all that `shapes` reads, is as laid.
void read_levels(const Section& root, ShapeReader& shapes, Scenario& scenario);

/// Gives each flight the zones by which walkers know that they are on it.
void add_zones_of_flights(const ShapeReader& shapes, Scenario& scenario);

}  // namespace throng
