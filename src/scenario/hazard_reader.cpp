#include "scenario/hazard_reader.hpp"

#include <array>

#include "base/csv.hpp"
#include "base/limits.hpp"

namespace throng {
namespace {

struct Ingredient {
  const char* key;
  float Air::*value;
  Range range;
};

constexpr std::array ingredients{Ingredient{"smoke", &Air::smoke, {0, 1000}}, Ingredient{"co", &Air::co, {0, 1e6}},
                                 Ingredient{"co2", &Air::co2, {0, 100}}, Ingredient{"o2", &Air::o2, {0, 100}}};

Hazard read_area(const Section& section, ShapeReader& shapes) {
  Hazard hazard{.area = shapes.area(section), .times = section.numbers("times", {0, limits::time})};
  if (hazard.times.empty()) hazard.times = {0};
  if (std::adjacent_find(hazard.times.begin(), hazard.times.end(), std::greater_equal()) != hazard.times.end()) {
    refuse(section.place("times"), "'times' must rise");
  }
  hazard.air.resize(hazard.times.size());
  for (const auto& [key, value, range] : ingredients) {
    if (!section.has(key)) continue;
    const std::vector<double> levels = section.numbers(key, range);
    if (levels.size() != 1 && levels.size() != hazard.times.size()) {
      refuse(section.place(key), "'{}' needs one value, or one for each of the {} times", key, hazard.times.size());
    }
    for (std::size_t i = 0; i < hazard.air.size(); ++i)
      hazard.air[i].*value = static_cast<float>(levels[i % levels.size()]);
  }
  return hazard;
}

std::vector<double> distinct(const CsvTable& table, const char* column) {
  std::vector<double> values;
  for (const CsvTable::Row& row : table.rows()) values.push_back(table.number(row, column));
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// The spacing of cell centres, or 0 if there is only one. Rounding in the file is averaged out.
double spacing_of(const std::vector<double>& centres) {
  if (centres.size() < 2) return 0;
  const double span = centres.back() - centres.front();
  double least = span;
  for (std::size_t i = 1; i < centres.size(); ++i) least = std::min(least, centres[i] - centres[i - 1]);
  double cells = 0;
  for (std::size_t i = 1; i < centres.size(); ++i) cells += std::round((centres[i] - centres[i - 1]) / least);
  return span / cells;
}

Hazard read_grid(Document& document, const Section& section, const ShapeReader& shapes) {
  constexpr double most_values = 1e8;
  const std::string path = document.resolve(section.text("grid_file"));
  const CsvTable table(document.text(path, section.place("grid_file")), path, {"t", "x", "y"});
  if (std::none_of(ingredients.begin(), ingredients.end(), [&](const Ingredient& i) { return table.has(i.key); })) {
    refuse({path, 1}, "no column is named smoke, co, co2 or o2");
  }
  const std::vector<double> xs = distinct(table, "x");
  const std::vector<double> ys = distinct(table, "y");
  Point step{spacing_of(xs), spacing_of(ys)};
  if (step == Point{}) refuse({path}, "a grid needs at least two cells");
  step = {step.x > 0 ? step.x : step.y, step.y > 0 ? step.y : step.x};
  const Point first{xs[0], ys[0]};
  const Point cells{std::round((xs.back() - first.x) / step.x) + 1, std::round((ys.back() - first.y) / step.y) + 1};
  Hazard hazard{.times = distinct(table, "t")};
  if (!std::isfinite(cells.x * cells.y) || cells.x * cells.y * static_cast<double>(hazard.times.size()) > most_values) {
    refuse({path}, "x and y are not a regular grid of at most {} values", most_values);
  }
  hazard.columns = static_cast<int>(cells.x);
  hazard.rows = static_cast<int>(cells.y);
  hazard.corner = shapes.to_metres(first - step / 2);
  const Point size = shapes.to_metres(Point{xs.back(), ys.back()} + step / 2) - hazard.corner;
  hazard.cell_size = {size.x / cells.x, size.y / cells.y};
  hazard.area = rectangle({hazard.corner, hazard.corner + size});
  hazard.air.resize(hazard.times.size() * hazard.rows * hazard.columns);
  for (const CsvTable::Row& row : table.rows()) {
    const Point at{(table.number(row, "x") - first.x) / step.x, (table.number(row, "y") - first.y) / step.y};
    if (length(at - Point{std::round(at.x), std::round(at.y)}) > 0.25)
      refuse(table.place(row), "this point is off the regular grid");
    const auto moment =
        std::lower_bound(hazard.times.begin(), hazard.times.end(), table.number(row, "t")) - hazard.times.begin();
    Air& air = hazard.air[(moment * hazard.rows + std::lround(at.y)) * hazard.columns + std::lround(at.x)];
    for (const auto& [key, value, range] : ingredients) {
      if (!table.has(key)) continue;
      const double level = table.number(row, key);
      if (level < range.min || level > range.max)
        refuse(table.place(row), "'{}' must be from {} to {}, not {}", key, range.min, range.max, level);
      air.*value = static_cast<float>(level);
    }
  }
  return hazard;
}

}  // namespace

std::vector<Hazard> read_hazards(Document& document, const Section& root, ShapeReader& shapes) {
  std::vector<Hazard> hazards;
  for (const Section& section :
       root.entries("hazard", {"area", "area_file", "grid_file", "times", "smoke", "co", "co2", "o2"})) {
    if (section.one_of({"area", "area_file", "grid_file"}, true) == "grid_file") {
      section.one_of({"grid_file", "times", "smoke", "co", "co2", "o2"}, true);
      hazards.push_back(read_grid(document, section, shapes));
    } else {
      hazards.push_back(read_area(section, shapes));
    }
  }
  return hazards;
}

}  // namespace throng
