#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "geometry/osm_reader.hpp"

namespace throng {

/// The value of a key, or "".
using OsmTags = std::function<std::string_view(const char*)>;

struct LineUse {
  Land land;
  double width;  // m
  bool is_tunnel = false;
};

struct AreaUse {
  Land land;
  double storeys = 1;
};

std::optional<LineUse> line_use(const OsmTags& tags);
std::optional<AreaUse> area_use(const OsmTags& tags);

}  // namespace throng
