#pragma once

#include "scenario/shape_reader.hpp"

namespace throng {

/// Reads [[population]], [[source]] and [[rescuer]]. The scenario's exits must be read already.
void read_people(Document& document, const Section& root, ShapeReader& shapes, Scenario& scenario);

}  // namespace throng
