#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace throng {

struct ExportRequest {
  std::string database;
  /// Empty for standard output.
  std::string output;
  /// Empty to go by the output's name.
  std::string format;
  std::string what = "tracks";
  double from = 0;
  double to = 1e18;
  /// Negative unless one moment is wanted.
  double at = -1;
  std::string area;
  std::vector<std::int64_t> civilians;
  /// Empty for all.
  std::vector<std::string> levels;
  int width = 1600;
};

Warnings export_run(const ExportRequest& request);

}  // namespace throng
