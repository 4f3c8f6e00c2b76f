#include "geometry/osm_tags.hpp"

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "geometry/units.hpp"

namespace throng {
namespace {

constexpr double lane_width = 3;      // m
constexpr double pavement_width = 2;  // m, on each side of a road
constexpr double storey_height = 3;   // m

constexpr std::string_view unreadable = "tags cannot be read, so defaults are used";
constexpr std::string_view out_of_range = "widths and heights are out of range, so the nearest within it is used";
constexpr std::string_view off_the_ground = "indoor or underground objects and lifts are left out";
constexpr std::string_view barriers =
    "fences, walls, gates, cliffs and other barriers are ignored, so people pass them";

bool is_one_of(std::string_view value, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), value) != choices.end();
}

bool is_set(std::string_view value) { return !value.empty() && value != "no"; }

std::optional<double> number(std::string_view text) { return parse_number(replace_all(std::string(text), ",", ".")); }

struct StreetClass {
  enum Kind { path, lane, road };  // only a road has pavements unless the map says otherwise
  double width;                    // m, without pavements
  Kind kind;
};

const StreetClass* street_class(std::string_view highway) {
  using enum StreetClass::Kind;
  static const std::map<std::string_view, StreetClass> classes{
      {"trunk", {12, road}},      {"primary", {10, road}},     {"secondary", {8, road}}, {"tertiary", {6, road}},
      {"residential", {4, road}}, {"unclassified", {4, road}}, {"road", {4, road}},      {"living_street", {6, lane}},
      {"pedestrian", {8, path}},  {"service", {4, lane}},      {"busway", {6, lane}},    {"track", {3, lane}},
      {"footway", {2.5, path}},   {"cycleway", {2.5, path}},   {"path", {2, path}},      {"steps", {2, path}},
      {"bridleway", {2, path}}};
  if (highway.ends_with("_link")) highway.remove_suffix(5);
  const auto found = classes.find(highway);
  return found == classes.end() ? nullptr : &found->second;
}

/// Reads one object's tags, and keeps what it has to say about them.
class Interpreter {
 public:
  explicit Interpreter(const OsmTags& tags) : tags_(tags) {}

  OsmMeaning of_node() {
    doubt_barriers();
    if (tags_("highway") == "elevator") doubt(off_the_ground, "highway");
    if (is_set(tags_("building")) && tags_("building") != "entrance")
      doubt("buildings drawn as points are left out", "building");
    return std::move(meaning_);
  }

  OsmMeaning of_way(bool is_relation) {
    const std::string_view drawn_as_area = is_relation ? "yes" : tags_("area");
    const StreetClass* street = street_class(tags_("highway"));
    if (drawn_as_area != "no") meaning_.area = area_use(street != nullptr && drawn_as_area == "yes");
    meaning_.area_replaces_line = drawn_as_area == "yes" || (meaning_.area && meaning_.area->land != Land::open &&
                                                             meaning_.area->land != Land::crossing);
    const bool is_hidden_area = drawn_as_area == "yes" && !meaning_.area && !meaning_.doubts.empty();
    if (!is_relation && !is_hidden_area) meaning_.line = street != nullptr ? street_use(*street) : cutting_use();
    doubt_barriers();
    if (street != nullptr && (meaning_.line || meaning_.area)) doubt_access();
    if (!meaning_.line && !meaning_.area && meaning_.doubts.empty()) doubt_unused();
    return std::move(meaning_);
  }

 private:
  void doubt(std::string_view kind, std::string_view key) {
    if (meaning_.doubts.empty() || meaning_.doubts.back().kind != kind)
      meaning_.doubts.push_back({kind, fmt::format("{}={}", key, tags_(key))});
  }

  /// The first of these tags that can be read.
  std::optional<double> measure(std::initializer_list<std::string_view> keys, double least, double most,
                                std::optional<double> (*parse)(std::string_view) = parse_length) {
    for (const std::string_view key : keys) {
      if (tags_(key).empty()) continue;
      const auto value = parse(tags_(key));
      if (!value || *value < 0 || (*value == 0 && least > 0)) {
        doubt(unreadable, key);
        continue;
      }
      if (*value < least || *value > most) doubt(out_of_range, key);
      return std::clamp(*value, least, most);
    }
    return std::nullopt;
  }

  /// The lowest and the highest of a list such as "-1;0", or of a range such as "-2--1". Both 0 if there is none.
  std::pair<double, double> span_of(std::string_view key) {
    std::vector<double> values;
    for (const std::string& part : tags_(key).empty() ? std::vector<std::string>() : split(tags_(key), ';')) {
      const std::string item(trim(part));
      const std::size_t dash = item.find('-', 1);
      for (const std::string& end : {item.substr(0, dash), item.substr(dash == std::string::npos ? 0 : dash + 1)}) {
        const std::optional<double> value = number(end);
        if (!value) doubt(unreadable, key);
        values.push_back(value.value_or(0));
      }
    }
    if (values.empty()) return {};
    const auto [lowest, highest] = std::ranges::minmax(values);
    return {lowest, highest};
  }

  /// Its order at crossings. What does not say is taken from its level, or from being a bridge or a tunnel.
  int layer() {
    double layer = span_of("layer").second;
    if (const auto [lowest, highest] = span_of("level"); layer == 0 && lowest > 0) layer = std::ceil(highest);
    if (layer == 0) layer = static_cast<int>(is_set(tags_("bridge"))) - static_cast<int>(is_tunnel());
    return static_cast<int>(std::clamp(layer, -200.0, 200.0));
  }

  bool is_tunnel() const { return is_set(tags_("tunnel")) && tags_("tunnel") != "building_passage"; }

  /// Doubts it too, if so. A layer is only an order, and hides nothing.
  bool is_hidden() {
    const char* key = is_set(tags_("indoor"))       ? "indoor"
                      : span_of("level").second < 0 ? "level"
                      : is_one_of(tags_("location"), {"underground", "underwater", "indoor"}) && !is_tunnel()
                          ? "location"
                          : nullptr;
    if (key != nullptr) doubt(off_the_ground, key);
    return key != nullptr;
  }

  OsmSteps steps() {
    if (tags_("highway") != "steps") return {};
    const std::string_view incline = tags_("incline");
    const std::string_view figure = incline.substr(0, incline.find_first_not_of("+-0123456789.,"));
    const double slope = incline == "up" ? 1 : incline == "down" ? -1 : number(figure).value_or(0);
    if (slope == 0 && !is_one_of(incline, {"", "yes", "up/down"})) doubt(unreadable, "incline");
    return {true,
            slope > 0   ? 1
            : slope < 0 ? -1
                        : 0,
            static_cast<int>(measure({"step_count"}, 1, 20'000, number).value_or(0))};
  }

  /// In metres. One that is mapped as a way of its own is not part of the road.
  double pavement(const StreetClass& street, std::string_view side) {
    if (street.kind == StreetClass::path) return 0;
    const bool is_left = side == "left";
    bool exists = street.kind == StreetClass::road;
    for (const std::string_view key : {"sidewalk", "sidewalk:both", is_left ? "sidewalk:left" : "sidewalk:right"}) {
      const std::string_view value = tags_(key);
      if (is_one_of(value, {"yes", "both", "left", "right", "no", "none", "separate", "lane"})) {
        exists = is_one_of(value, {"yes", "both", "lane", side});
      } else if (!value.empty()) {
        doubt(unreadable, key);
      }
    }
    if (!exists) return 0;
    return measure({is_left ? "sidewalk:left:width" : "sidewalk:right:width", "sidewalk:both:width", "sidewalk:width"},
                   0, 20)
        .value_or(pavement_width);
  }

  std::optional<LineUse> street_use(const StreetClass& street) {
    if (is_hidden()) return std::nullopt;
    auto width = measure({"width", "width:carriageway", "est_width"}, 1, 60);
    if (const auto lanes = width ? std::nullopt : measure({"lanes"}, 0.5, 20, number)) width = *lanes * lane_width;
    const double left = pavement(street, "left");
    const double right = pavement(street, "right");
    const bool crosses = is_over_or_under() || is_set(tags_("covered")) || is_set(tags_("ford"));
    return LineUse{crosses ? Land::crossing : Land::street,
                   width.value_or(street.width) + left + right,
                   (left - right) / 2,
                   layer(),
                   is_tunnel(),
                   steps()};
  }

  bool is_over_or_under() const { return is_set(tags_("tunnel")) || is_set(tags_("bridge")); }

  std::optional<LineUse> cutting_use() {
    if (tags_("natural") == "coastline") return LineUse{Land::coast, 0};
    if (is_over_or_under() || tags_("location") == "underground") return std::nullopt;
    if (is_one_of(tags_("railway"), {"rail", "light_rail", "subway", "narrow_gauge", "funicular", "preserved"}))
      return LineUse{Land::cutting, 4};
    if (is_one_of(tags_("highway"), {"motorway", "motorway_link"})) return LineUse{Land::cutting, 12};
    if (!is_one_of(tags_("waterway"), {"river", "canal", "stream"})) return std::nullopt;
    const double width = measure({"width", "est_width"}, 0, 200).value_or(tags_("waterway") == "stream" ? 2 : 10);
    return LineUse{Land::cutting, std::max(width, 1.0)};
  }

  std::optional<AreaUse> area_use(bool is_paved) {
    if (tags_("natural") == "water" || is_one_of(tags_("waterway"), {"riverbank", "dock"}) ||
        is_one_of(tags_("landuse"), {"basin", "reservoir"})) {
      const bool is_buried = is_set(tags_("tunnel")) || tags_("location") == "underground";
      return is_buried ? std::nullopt : std::optional(AreaUse{Land::water});
    }
    if (is_set(tags_("building"))) {
      for (const char* key : {"location", "parking", "building:levels"}) {
        const bool has_only_cellars = tags_(key) == "0" && is_set(tags_("building:levels:underground"));
        if (tags_(key) != "underground" && !has_only_cellars) continue;
        doubt(off_the_ground, key);
        return std::nullopt;
      }
      if (span_of("level").second < 0 && is_hidden()) return std::nullopt;
      if (!is_one_of(tags_("building"), {"roof", "carport", "bridge"})) return AreaUse{Land::building, storeys()};
    }
    const bool is_open = is_paved || tags_("place") == "square" || tags_("amenity") == "marketplace" ||
                         is_one_of(tags_("leisure"), {"park", "common"}) ||
                         is_one_of(tags_("landuse"), {"village_green", "recreation_ground"});
    const bool is_pool = tags_("leisure") == "swimming_pool" || tags_("amenity") == "fountain";
    if ((!is_open && !is_pool && tags_("landuse") != "railway") || is_hidden()) return std::nullopt;
    if (is_tunnel()) {
      doubt(off_the_ground, "tunnel");
      return std::nullopt;
    }
    if (!is_open) return AreaUse{Land::cutting};
    // A sunken square is still open to the streets round it.
    return AreaUse{is_set(tags_("bridge")) ? Land::crossing : Land::open, 1,
                   is_set(tags_("bridge")) ? layer() : std::max(0, layer())};
  }

  double storeys() {
    if (const auto levels = measure({"building:levels"}, 0, 200, number)) return std::max(*levels, 1.0);
    return std::max(measure({"height"}, 0, 200 * storey_height).value_or(3 * storey_height) / storey_height, 1.0);
  }

  void doubt_barriers() {
    if (is_set(tags_("barrier")) && !is_one_of(tags_("barrier"), {"kerb", "entrance"})) doubt(barriers, "barrier");
    if (tags_("natural") == "cliff") doubt(barriers, "natural");
  }

  void doubt_access() {
    const std::string_view key = tags_("foot").empty() ? "access" : "foot";
    if (is_one_of(tags_(key), {"no", "private"})) doubt("private or forbidden ways are taken as open", key);
  }

  void doubt_unused() {
    for (const std::string_view key : {"railway", "public_transport", "highway"}) {
      if (tags_(key) == "platform") return doubt("platforms and piers are left out", key);
    }
    const std::string_view highway = tags_("highway");
    if (tags_("man_made") == "pier") {
      doubt("platforms and piers are left out", "man_made");
    } else if (tags_("natural") == "wetland" ||
               (is_one_of(tags_("waterway"), {"ditch", "drain"}) && !is_over_or_under())) {
      doubt("ditches and wetlands are ignored", tags_("natural") == "wetland" ? "natural" : "waterway");
    } else if (is_one_of(highway, {"corridor", "elevator"})) {
      doubt(off_the_ground, "highway");
    } else if (is_one_of(tags_("indoor"), {"room", "area", "corridor"})) {
      doubt(off_the_ground, "indoor");
    } else if (is_set(tags_("area:highway"))) {
      doubt("outlines of streets are ignored, for the widths of their lines", "area:highway");
    } else if (is_set(highway) && !is_one_of(highway, {"motorway", "motorway_link", "proposed", "planned", "razed"})) {
      doubt("ways of other kinds are left out", "highway");
    }
  }

  const OsmTags& tags_;
  OsmMeaning meaning_;
};

}  // namespace

OsmMeaning meaning_of_node(const OsmTags& tags) { return Interpreter(tags).of_node(); }

OsmMeaning meaning_of_way(const OsmTags& tags) { return Interpreter(tags).of_way(false); }

OsmMeaning meaning_of_relation(const OsmTags& tags) {
  return is_one_of(tags("type"), {"multipolygon", "boundary"}) ? Interpreter(tags).of_way(true) : OsmMeaning{};
}

}  // namespace throng
