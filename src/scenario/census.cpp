#include "scenario/census.hpp"

#include "base/limits.hpp"
#include "base/tally.hpp"
#include "base/text.hpp"
#include "geometry/overlay.hpp"

namespace throng {
namespace {

constexpr std::string_view before_number = ", feature ";

double count_of(const Feature& feature, const std::string& property, const Place& file) {
  const auto found = feature.properties.find(property);
  if (found == feature.properties.end()) refuse(file, "feature {} has no property '{}'", feature.number, property);
  const double count = parse_number(found->second).value_or(-1);
  if (count < 0 || count > static_cast<double>(limits::people))
    refuse(file, "feature {}: '{}' is not a number of people", feature.number, found->second);
  return count;
}

struct LeftOut {
  double people = 0;
  Tally features;

  void add(const Feature& feature, double count) {
    people += count;
    features.add(fmt::format("feature {}", feature.number));
  }
  void warn(Warnings& warnings, const Place& file, double total, std::string_view where) const {
    if (people >= 0.5)
      features.warn(warnings, file, fmt::format("left out {:.0f} of {:.0f} people, {}", people, total, where));
  }
};

}  // namespace

bool is_census_cell(const Population& people) {
  return people.is_from_map && people.area && people.name.find(before_number) != std::string::npos;
}

void warn_of_cut_off_cells(const std::vector<const Population*>& cells, Warnings& warnings) {
  if (cells.empty()) return;
  std::int64_t people = 0;
  Tally names;
  for (const Population* cell : cells) {
    people += cell->count;
    names.add(fmt::format("'{}'", cell->name));
  }
  names.warn(warnings, cells[0]->place,
             fmt::format("left out {} people, in features from which they reach no exit", people));
}

bool CensusReader::holds_a_building(const Shape& cell) {
  if (!buildings_) {
    for (const Building& building : scenario_.buildings) {
      const Point centre = Box::of(building.footprint[0][0]).centre();
      building_centres_.push_back({centre, centre});
    }
    buildings_.emplace(building_centres_);
  }
  const AreaIndex inside(cell);
  return std::ranges::any_of(buildings_->overlapping(inside.bounds()),
                             [&](std::size_t i) { return inside.contains(building_centres_[i].min); });
}

void CensusReader::read(const Section& section, const Population& common) {
  const std::string property = lower_case(trim(section.text("count_property")));
  const Place file{document_.resolve(section.text("area_file"))};
  if (section.has("area"))
    document_.warnings().push_back(section.place("area").says("'area' has no effect beside 'count_property'"));
  const bool is_indoors = common.origin == Population::Origin::buildings;
  const std::size_t before = scenario_.populations.size();
  const Shape frame = section.has("level") ? rectangle(shapes_.plan_box()) : shapes_.frame();
  LeftOut off_map;
  LeftOut homeless;
  double total = 0;
  double kept = 0;
  for (Feature& feature : shapes_.features(section)) {
    const double count = count_of(feature, property, file);
    if (count == 0) continue;
    total += count;
    double share = area(intersect(feature.shape, frame)) / area(feature.shape);
    if (share > 1 - 1e-6) share = 1;
    if (share < 1) off_map.add(feature, count * (1 - share));
    if (share == 0) continue;
    Shape laid = scenario_.levels.lay(feature.shape, common.levels);
    if (is_indoors ? !holds_a_building(feature.shape) : !shapes_.is_on_ground(laid)) {
      homeless.add(feature, count * share);
      continue;
    }
    Population people = common;
    people.name = fmt::format("{}{}{}", common.name, before_number, feature.number);
    people.area = std::move(laid);
    // Fractions carry over, or a grid of 0.4 people a cell would hold nobody.
    people.count = std::llround(kept + count * share) - std::llround(kept);
    kept += count * share;
    people.is_from_map = true;
    if (people.count > 0) scenario_.populations.push_back(std::move(people));
  }
  if (total >= 0.5 && scenario_.populations.size() == before)
    refuse(file, "none of its {:.0f} people are {}", total,
           is_indoors ? "in a building on the map" : "on walkable ground");
  off_map.warn(document_.warnings(), file, total, "who are off the map, in features");
  homeless.warn(document_.warnings(), file, total,
                is_indoors ? "in features with no building" : "in features with no walkable ground");
}

}  // namespace throng
