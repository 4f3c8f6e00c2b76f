#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include "geometry/osm_reader.hpp"

namespace throng {

struct OsmTags {
  std::vector<std::pair<std::string_view, std::string_view>> pairs;

  /// The value of a key, or "".
  std::string_view operator()(std::string_view key) const {
    for (const auto& [name, value] : pairs) {
      if (name == key) return value;
    }
    return {};
  }
};

struct LineUse {
  Land land;
  double width;      // m
  double shift = 0;  // m to the left
  int layer = 0;
  bool is_tunnel = false;
  OsmSteps steps;
};

struct AreaUse {
  Land land;
  double storeys = 1;
  int layer = 0;
};

/// What an object's tags mean for the ground.
struct OsmMeaning {
  /// A kind of `OsmNote`, and the tag that gave rise to it.
  struct Doubt {
    std::string_view kind;
    std::string tag;
  };

  std::optional<LineUse> line;
  /// If it closes.
  std::optional<AreaUse> area;
  /// A path round a park is both a line and an area. A paved square is only the area.
  bool area_replaces_line = false;
  std::vector<Doubt> doubts;

  bool matters() const { return line || area || !doubts.empty(); }
};

OsmMeaning meaning_of_node(const OsmTags& tags);
OsmMeaning meaning_of_way(const OsmTags& tags);
OsmMeaning meaning_of_relation(const OsmTags& tags);

}  // namespace throng
