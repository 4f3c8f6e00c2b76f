#include "geometry/osm_tags.hpp"

#include <map>

#include "base/text.hpp"

namespace throng {
namespace {

constexpr double lane_width = 3;      // m
constexpr double pavement_width = 2;  // m, on each side of a road
constexpr double storey_height = 3;   // m

bool is_one_of(std::string_view value, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), value) != choices.end();
}

bool is_set(std::string_view value) { return !value.empty() && value != "no"; }

/// Reads "3", "3.5 m" and "3,5".
std::optional<double> quantity(std::string_view value) {
  if (value.ends_with('m')) value.remove_suffix(1);
  return parse_number(replace_all(std::string(value), ",", "."));
}

bool is_underground(const OsmTags& tags) {
  return tags("location") == "underground" || quantity(tags("layer")).value_or(0) < 0;
}

struct StreetClass {
  double width;  // m, with pavements
  bool has_pavements;
};

std::optional<LineUse> street_use(const OsmTags& tags) {
  static const std::map<std::string_view, StreetClass> classes{
      {"trunk", {16, true}},      {"primary", {14, true}},     {"secondary", {12, true}}, {"tertiary", {10, true}},
      {"residential", {8, true}}, {"unclassified", {8, true}}, {"road", {8, true}},       {"living_street", {6, false}},
      {"pedestrian", {8, false}}, {"service", {4, false}},     {"busway", {6, false}},    {"track", {3, false}},
      {"footway", {2.5, false}},  {"cycleway", {2.5, false}},  {"path", {2, false}},      {"steps", {2, false}},
      {"bridleway", {2, false}}};
  std::string_view highway = tags("highway");
  if (highway.ends_with("_link")) highway.remove_suffix(5);
  const auto found = classes.find(highway);
  if (found == classes.end() || is_set(tags("indoor")) || quantity(tags("level")).value_or(0) < 0) return std::nullopt;

  const double pavements = found->second.has_pavements ? 2 * pavement_width : 0;
  double width = found->second.width;
  if (const auto stated = quantity(tags("width")); stated && *stated > 0) {
    width = *stated + pavements;
  } else if (const auto lanes = quantity(tags("lanes")); lanes && *lanes > 0) {
    width = *lanes * lane_width + pavements;
  }
  const bool is_tunnel = is_set(tags("tunnel")) && tags("tunnel") != "building_passage";
  const bool crosses =
      is_set(tags("bridge")) || is_set(tags("tunnel")) || is_set(tags("covered")) || is_set(tags("ford"));
  return LineUse{crosses ? Land::crossing : Land::street, std::clamp(width, 1.0, 60.0), is_tunnel};
}

}  // namespace

std::optional<LineUse> line_use(const OsmTags& tags) {
  if (const auto street = street_use(tags)) return street;
  if (is_set(tags("tunnel")) || is_set(tags("bridge"))) return std::nullopt;
  if (is_one_of(tags("railway"), {"rail", "light_rail", "subway", "narrow_gauge"})) return LineUse{Land::cutting, 4};
  if (is_one_of(tags("highway"), {"motorway", "motorway_link"})) return LineUse{Land::cutting, 12};
  if (is_one_of(tags("waterway"), {"river", "canal", "stream"})) {
    const double width = quantity(tags("width")).value_or(tags("waterway") == "stream" ? 2 : 10);
    return LineUse{Land::cutting, std::clamp(width, 1.0, 200.0)};
  }
  return std::nullopt;
}

std::optional<AreaUse> area_use(const OsmTags& tags) {
  if (tags("natural") == "water" || tags("waterway") == "riverbank" ||
      is_one_of(tags("landuse"), {"basin", "reservoir"})) {
    return is_set(tags("tunnel")) ? std::nullopt : std::optional(AreaUse{Land::water});
  }
  if (is_underground(tags)) return std::nullopt;
  if (is_set(tags("building"))) {
    if (is_one_of(tags("building"), {"roof", "carport", "bridge"})) return std::nullopt;
    const double storeys = quantity(tags("building:levels"))
                               .value_or(quantity(tags("height")).value_or(3 * storey_height) / storey_height);
    return AreaUse{Land::building, std::clamp(storeys, 1.0, 200.0)};
  }
  if (tags("landuse") == "railway") return AreaUse{Land::cutting};
  const bool is_paved = is_one_of(tags("highway"), {"pedestrian", "footway"}) &&
                        (tags("area") == "yes" || tags("type") == "multipolygon");
  if (is_paved || tags("place") == "square" || tags("amenity") == "marketplace" ||
      is_one_of(tags("leisure"), {"park", "common"}) ||
      is_one_of(tags("landuse"), {"village_green", "recreation_ground"})) {
    return AreaUse{Land::open};
  }
  return std::nullopt;
}

}  // namespace throng
