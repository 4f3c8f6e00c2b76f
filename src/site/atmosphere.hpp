#pragma once

#include "geometry/area_index.hpp"
#include "geometry/box_grid.hpp"
#include "site/site.hpp"

namespace throng {

/// The share of walking speed left in this smoke: Frantzich and Nilsson's line, as FDS+Evac uses it.
float pace_in(const Air& air);
/// Fractional effective dose per second: Purser's terms for CO, CO2 and O2, as FDS uses them for light work.
float dose_rate(const Air& air);

/// The scenario's hazards, looked up by place and time.
class Atmosphere {
 public:
  Atmosphere(const Scenario& scenario, const Site& site);

  bool is_always_clean() const { return layers_.empty(); }
  /// The worst of all hazards here. Each is clean before its first time, linear between its times, and steady after.
  Air at(Vec2 p, double time) const;
  /// False only if the air in the whole box is clean.
  bool may_be_foul(const Box2& box, double time) const;

 private:
  /// A hazard on one sheet.
  struct Layer {
    const Hazard* hazard;
    /// The origin of the site, in the plan of that sheet.
    Point origin;
    AreaIndex area;
    /// For each of the hazard's times: the columns and rows where the air is foul then, or at the next.
    std::vector<Box> foul;
  };
  std::vector<Layer> layers_;
  BoxGrid grid_;
};

}  // namespace throng
