// Laying what was drawn in plan on the levels that it names.
#include "scenario/shape_reader.hpp"

namespace throng {
namespace {

/// The part of a segment within a box, if it has any length.
std::optional<std::pair<Point, Point>> part_within(Point a, Point b, const Box& box) {
  double first = 0;
  double last = 1;
  for (double Point::*axis : {&Point::x, &Point::y}) {
    const double step = b.*axis - a.*axis;
    if (step == 0 && (a.*axis < box.min.*axis || a.*axis > box.max.*axis)) return std::nullopt;
    if (step == 0) continue;
    const auto [enters, leaves] = std::minmax({(box.min.*axis - a.*axis) / step, (box.max.*axis - a.*axis) / step});
    first = std::max(first, enters);
    last = std::min(last, leaves);
  }
  if (first >= last) return std::nullopt;
  return std::pair(a + (b - a) * first, last == 1 ? b : a + (b - a) * last);
}

}  // namespace

void ShapeReader::add_level(Level level) {
  if (!level_names_.add(level.name)) {
    refuse(
        level.place, "the name '{}' is used twice{}", level.name,
        level.name == "ground" ? "; [geometry] is the level of that name" : "; a repeated entry needs {n} in its name");
  }
  for_each_side(level.ground, [&](Point p, Point) { frame_box_.include(p); });
  scenario_.levels.all.push_back(std::move(level));
}

std::vector<int> ShapeReader::levels_of(const Section& section) const {
  std::vector<int> levels;
  for (const Setting* name : section.texts("level")) {
    levels.push_back(level_named(name->text, name->place));
    if (std::ranges::count(levels, levels.back()) > 1) refuse(name->place, "'level' lists '{}' twice", name->text);
  }
  if (section.has("level") && levels.empty()) refuse(section.place("level"), "'level' names no level");
  if (levels.empty()) {
    levels = map_levels_.decks;
    levels.insert(levels.begin(), 0);
  }
  return levels;
}

Shape ShapeReader::lay(const Shape& shape, const Section& section) const {
  const std::vector<int> levels = levels_of(section);
  Shape laid = scenario_.levels.lay(shape, levels);
  if (laid.empty() && !shape.empty()) {
    refuse(section.place("level"), "this lies off the ground of '{}'{}", scenario_.levels[levels[0]].name,
           section.has("level") ? "" : "; 'level' names another");
  }
  return laid;
}

/// On the first level that has ground there, or else on the first.
Point ShapeReader::lay(Point p, std::span<const int> levels) {
  const Levels& all = scenario_.levels;
  if (!all.are_several()) return p;
  for (const int level : levels) {
    if (all[level].box.contains(p) && ground_index().contains(p + all[level].shift)) return p + all[level].shift;
  }
  // Off its sheet it might land on another's ground.
  const Level& first = all[levels[0]];
  if (!first.box.contains(p)) refuse({scenario_.file}, "({}, {}) is off the ground of '{}'", p.x, p.y, first.name);
  return p + first.shift;
}

Path ShapeReader::points(const Section& section, std::string_view key, std::string_view levels_key) {
  Path points = points_in_plan(section, key);
  const std::vector<const Setting*> names = section.texts(levels_key);
  if (section.has(levels_key) && names.size() != points.size() && (names.size() != 1 || points.empty())) {
    refuse(section.place(levels_key), "'{}' needs one level, or one for each of the {} points of '{}'", levels_key,
           points.size(), key);
  }
  if (!points.empty() && names.empty() && section.texts("level").size() > 1)
    refuse(section.place(key), "with several levels, '{}' needs '{}'", key, levels_key);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Setting* name = names.empty() ? nullptr : names[i % names.size()];
    points[i] =
        lay(points[i], name != nullptr ? std::vector{level_named(name->text, name->place)} : levels_of(section));
  }
  return points;
}

std::vector<Path> ShapeReader::lines(const Section& section) {
  std::vector<Path> drawn = lines_in_plan(section);
  const std::vector<int> levels = levels_of(section);
  if (!scenario_.levels.are_several()) return drawn;
  std::vector<Path> laid;
  for (const int index : levels) {
    const Level& level = scenario_.levels[index];
    const Box sheet = scenario_.levels[level.sheet].box.grown(-1);
    for (const Path& line : drawn) {
      if (!Box::of(line).overlaps(sheet)) continue;
      // What runs off the sheet is cut, or it would cross another.
      bool goes_on = false;
      for (std::size_t k = 1; k < line.size(); ++k) {
        const auto part = part_within(line[k - 1], line[k], sheet);
        if (part && !goes_on) laid.push_back({part->first + level.shift});
        if (part) laid.back().push_back(part->second + level.shift);
        goes_on = part && sheet.contains(line[k]);
      }
    }
  }
  if (laid.empty()) {
    refuse(section.place("line"), "this lies off the ground of '{}'{}", scenario_.levels[levels[0]].name,
           section.has("level") ? "" : "; 'level' names another");
  }
  return laid;
}

}  // namespace throng
