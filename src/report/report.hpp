#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace throng {

/// One HTML file that works offline, for one or more runs, or for a sweep. `kept` are civilians that a thinned replay
/// must include.
void write_report(const std::vector<std::string>& databases, const std::vector<std::int64_t>& kept,
                  const std::string& path);

}  // namespace throng
