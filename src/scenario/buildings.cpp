#include "scenario/buildings.hpp"

#include "base/tally.hpp"
#include "base/text.hpp"
#include "geometry/units.hpp"

namespace throng {
namespace {

constexpr double storey_height = 3;  // m
constexpr double most_storeys = 200;

std::optional<double> storeys_of(const Feature& building, Tally& unreadable) {
  for (const std::string name : {"building:levels", "levels", "height"}) {
    const auto found = building.properties.find(name);
    if (found == building.properties.end() || trim(found->second).empty()) continue;
    const bool is_height = name == "height";
    const auto value = is_height ? parse_length(found->second) : parse_number(replace_all(found->second, ",", "."));
    const double storeys = value.value_or(-1) / (is_height ? storey_height : 1);
    if (storeys < 0 || storeys > most_storeys)
      unreadable.add(fmt::format("feature {} has {} '{}'", building.number, name, found->second));
    if (storeys >= 0) return std::clamp(storeys, 1.0, most_storeys);
  }
  return std::nullopt;
}

bool may_give_storeys(const std::string& property) {
  if (property == "level") return false;  // which storey, not how many
  if (property == "building:levels" || property == "levels" || property == "height") return false;
  return std::ranges::any_of(std::array{"height", "lev", "floors", "storeys", "stories"},
                             [&](const char* word) { return property.find(word) != std::string::npos; });
}

}  // namespace

std::vector<Building> buildings_of(const std::vector<Feature>& features, const Place& file, Warnings& warnings) {
  std::vector<Building> buildings;
  Tally unreadable;
  Tally named_otherwise;
  for (const Feature& feature : features) {
    const std::optional<double> storeys = storeys_of(feature, unreadable);
    const auto other =
        std::ranges::find_if(feature.properties, [](const auto& p) { return may_give_storeys(p.first); });
    if (!storeys && other != feature.properties.end())
      named_otherwise.add(fmt::format("feature {} has '{}'", feature.number, other->first));
    for (const Polygon& polygon : feature.shape) buildings.push_back({{polygon}, storeys.value_or(1)});
  }
  unreadable.warn(warnings, file, fmt::format("heights that do not read as up to {} storeys", most_storeys));
  named_otherwise.warn(warnings, file, "buildings count as one storey without 'building:levels', 'levels' or 'height'");
  return buildings;
}

}  // namespace throng
