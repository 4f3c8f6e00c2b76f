#include <nlohmann/json.hpp>

#include "geometry/osm_extract.hpp"

namespace throng {
namespace {

using Json = nlohmann::json;

/// The member, or else null, which holds no items.
const Json& member_of(const Json& object, const char* key) {
  static const Json none;
  return object.contains(key) ? object[key] : none;
}

osmium::Location location_of(const Json& point) {
  if (!point.contains("lon") || !point.contains("lat")) return osmium::Location();
  const Point p{point["lon"], point["lat"]};
  return std::abs(p.x) <= 180 && std::abs(p.y) <= 90 ? osmium::Location(p.x, p.y) : osmium::Location();
}

OsmNodes nodes_of(const Json& way) {
  const Json& ids = member_of(way, "nodes");
  const Json& points = member_of(way, "geometry");
  OsmNodes nodes(std::max(ids.size(), points.size()));
  for (std::size_t i = 0; i < ids.size(); ++i) nodes[i].set_ref(ids.at(i).get<std::int64_t>());
  for (std::size_t i = 0; i < points.size(); ++i) nodes[i].set_location(location_of(points.at(i)));
  return nodes;
}

void add_element(const Json& element, OsmExtract& extract) {
  using enum OsmObject::Type;
  const std::string type = element.value("type", "");
  if (type != "node" && type != "way" && type != "relation") return;
  OsmObject object{.type = type == "node" ? node : (type == "way" ? way : relation),
                   .id = element.at("id"),
                   .version = element.value("version", 0),
                   .is_deleted = !element.value("visible", true),
                   .location = location_of(element),
                   .nodes = nodes_of(element)};
  for (const Json& member : member_of(element, "members")) {
    if (member.value("type", "") == "way") object.members.push_back({member.at("ref"), nodes_of(member)});
  }
  OsmTags tags;
  if (element.contains("tags")) {
    for (const auto& [key, value] : element["tags"].get_ref<const Json::object_t&>())
      tags.pairs.emplace_back(key, value.get_ref<const std::string&>());
  }
  extract.add(std::move(object), tags);
}

}  // namespace

void read_osm_json(std::string_view text, OsmExtract& extract) {
  constexpr int deepest = 64;
  bool is_in_elements = false;
  // Each element is dropped once read, so that the whole document is never in memory.
  const Json rest = Json::parse(text, [&](int depth, Json::parse_event_t event, const Json& value) {
    if (depth > deepest) throw std::runtime_error("the JSON is nested too deeply");
    if (depth == 1 && event == Json::parse_event_t::key) is_in_elements = value == "elements";
    if (!is_in_elements || depth != 2 || event != Json::parse_event_t::object_end) return true;
    add_element(value, extract);
    return false;
  });
  if (!rest.contains("elements"))
    throw std::runtime_error("the JSON has no \"elements\"; GeoJSON goes in walkable_file");
  if (rest.contains("remark")) extract.remarks.push_back(rest["remark"]);
  if (rest.contains("error")) extract.remarks.push_back("error: " + rest["error"].dump());
  if (rest.contains("bounds")) {
    const Json& box = rest["bounds"];
    extract.boxes.push_back(Box::of(Path{{box.at("minlon"), box.at("minlat")}, {box.at("maxlon"), box.at("maxlat")}}));
  }
}

}  // namespace throng
