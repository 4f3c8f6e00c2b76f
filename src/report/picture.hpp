#pragma once

#include "report/output_file.hpp"
#include "report/selection.hpp"

namespace throng {

/// A PNG of the ground, the exits, the hulls and the people of one frame, `size` pixels along its longer side.
void write_picture(const StoredRun& run, const Selection& selection, int size, OutputFile& file);

}  // namespace throng
