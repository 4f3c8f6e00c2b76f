#pragma once

#include "scenario/shape_reader.hpp"

namespace throng {

std::vector<Hazard> read_hazards(Document& document, const Section& root, ShapeReader& shapes);

}  // namespace throng
