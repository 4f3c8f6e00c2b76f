#pragma once

#include "report/output_file.hpp"
#include "report/selection.hpp"

namespace throng {

/// In longitude and latitude, or in the run's own metres, with a warning, if it has no coordinate system.
void write_geojson(const StoredRun& run, const Selection& selection, const std::string& what, OutputFile& file,
                   Warnings& warnings);

}  // namespace throng
