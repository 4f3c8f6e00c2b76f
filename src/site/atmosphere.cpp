#include "site/atmosphere.hpp"

#include <map>

namespace throng {
namespace {

/// The index of the last of the hazard's times that has come, or -1.
std::ptrdiff_t moment_at(const Hazard& hazard, double time) {
  return std::upper_bound(hazard.times.begin(), hazard.times.end(), time) - hazard.times.begin() - 1;
}

const Air& air_in(const Hazard& hazard, std::size_t moment, int column, int row) {
  return hazard.air[(std::min(moment, hazard.times.size() - 1) * hazard.rows + row) * hazard.columns + column];
}

}  // namespace

float pace_in(const Air& air) {
  constexpr float alpha = 0.706F;  // m/s
  constexpr float beta = -0.057F;  // m2/s
  return std::max(0.1F, 1 + beta / alpha * air.smoke);
}

float dose_rate(const Air& air) {
  constexpr float harmless_o2 = 20;  // %; the fit never reaches zero, and would fell people in fresh air
  const float from_co = air.co > 0 ? 2.7641667e-5F * std::pow(air.co, 1.036F) : 0;
  const float hyperventilation = air.co2 > 0 ? std::exp(0.1903F * air.co2 + 2.0004F) / 7.1F : 1;
  const float from_o2 = air.o2 < harmless_o2 ? std::exp(0.54F * (20.9F - air.o2) - 8.13F) : 0;
  return (from_co * hyperventilation + from_o2) / 60;
}

Atmosphere::Atmosphere(const Scenario& scenario, const Site& site) {
  std::vector<Box> boxes;
  for (const Hazard& hazard : scenario.hazards) {
    std::vector<Box> foul_cells;
    for (std::size_t moment = 0; moment < hazard.times.size(); ++moment) {
      Box& foul = foul_cells.emplace_back();
      for (int row = 0; row < hazard.rows; ++row) {
        for (int column = 0; column < hazard.columns; ++column) {
          if (air_in(hazard, moment, column, row) == Air{} && air_in(hazard, moment + 1, column, row) == Air{})
            continue;
          const Point corner{static_cast<double>(column), static_cast<double>(row)};
          foul.include(corner);
          foul.include(corner + Point{1, 1});
        }
      }
    }
    std::map<int, Shape> by_sheet;
    for (const Polygon& part : hazard.area) by_sheet[scenario.levels.sheet_at(part[0][0])].push_back(part);
    for (const auto& [sheet, area] : by_sheet) {
      layers_.push_back(
          {&hazard, site.origin() - scenario.levels[sheet].shift, AreaIndex(site.to_local(area)), foul_cells});
      boxes.push_back(layers_.back().area.bounds());
    }
  }
  grid_ = BoxGrid(std::move(boxes));
}

Air Atmosphere::at(Vec2 p, double time) const {
  Air worst;
  grid_.for_each_overlapping({to_point(p), to_point(p)}, [&](std::size_t i) {
    const Layer& layer = layers_[i];
    const Hazard& hazard = *layer.hazard;
    if (time < hazard.times[0] || !layer.area.contains(p)) return;
    const Point cell = hazard.to_cells(layer.origin + to_point(p));
    const int column = std::clamp(static_cast<int>(cell.x), 0, hazard.columns - 1);
    const int row = std::clamp(static_cast<int>(cell.y), 0, hazard.rows - 1);
    const auto moment = static_cast<std::size_t>(moment_at(hazard, time));
    const Air& before = air_in(hazard, moment, column, row);
    const Air& after = air_in(hazard, moment + 1, column, row);
    const auto share =
        static_cast<float>(moment + 1 == hazard.times.size()
                               ? 0
                               : (time - hazard.times[moment]) / (hazard.times[moment + 1] - hazard.times[moment]));
    worst = {std::max(worst.smoke, std::lerp(before.smoke, after.smoke, share)),
             std::max(worst.co, std::lerp(before.co, after.co, share)),
             std::max(worst.co2, std::lerp(before.co2, after.co2, share)),
             std::min(worst.o2, std::lerp(before.o2, after.o2, share))};
  });
  return worst;
}

bool Atmosphere::may_be_foul(const Box2& box, double time) const {
  bool is_foul = false;
  grid_.for_each_overlapping({to_point(box.min), to_point(box.max)}, [&](std::size_t i) {
    const Layer& layer = layers_[i];
    const std::ptrdiff_t moment = moment_at(*layer.hazard, time);
    if (is_foul || moment < 0) return;
    Box cells;
    for (const Vec2 corner : {box.min, box.max, Vec2{box.min.x, box.max.y}, Vec2{box.max.x, box.min.y}})
      cells.include(layer.hazard->to_cells(layer.origin + to_point(corner)));
    is_foul = layer.foul[moment].overlaps(cells);
  });
  return is_foul;
}

}  // namespace throng
