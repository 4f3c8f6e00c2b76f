#pragma once

#include "geometry/hull.hpp"
#include "scenario/scenario.hpp"

namespace throng {

/// Seconds between drawings of the crowds on the density grid.
constexpr double drawing_interval = 1;

/// When crowds form and give way. Those that trade accuracy for speed follow from the one tolerance.
struct CrowdRules {
  explicit CrowdRules(const Scenario& scenario)
      : tolerance(static_cast<float>(scenario.model.tolerance)),
        widest(std::clamp(14.0F * tolerance, 8.0F, 48.0F)),
        visibility(std::clamp(2.0F * tolerance, 2.0F, 6.0F)),
        is_rigid(scenario.model.rigid_interior),
        can_stride(scenario.model.force == "default" && is_one_stream(scenario)) {}

  /// How far a boundary agent may stray from the hull, in or out.
  float tolerance;
  /// Of a crowd, in metres.
  float widest;
  /// The closest spacing of boundary agents.
  float visibility;
  bool is_rigid;

  /// Whether boundary agents have nothing to notice but density, once everyone has started.
  bool can_stride;

  /// Crowds that stride are cheaper, so smaller and thinner ones pay.
  std::size_t fewest_people = can_stride ? 25 : 40;
  /// Persons/m2. Sparser people overtake one another, which a crowd cannot do.
  float least_density = can_stride ? 0.5F : 0.8F;
  /// Metres of mean width. The density grid is too coarse for anything narrower.
  float narrowest = 1.5F;
  /// Persons/m2 of dormant civilians, beyond which crowds have run into each other.
  float most_density = 7.0F;
  /// The mean of unit headings must be this long.
  float least_agreement = 0.95F;
  /// Persons/m2 from which a crowd is a queue.
  float queue_density = 2.2F;
  /// Metres that dormant civilians keep from walls, and from outlets: exits, and the corners that a queue passes.
  float wall_margin = 0.22F;
  float outlet_margin = 3.0F;
  /// Metres woken before an outlet at a time.
  float outlet_slice = 2.0F;
  /// Seconds awake before someone may sleep again, and between attempts to put people to sleep.
  float rest = 6.0F;
  float formation_interval = 4.0F;

  bool is_queue(float people, const Hull& hull) const { return people > queue_density * hull_area(hull); }
};

}  // namespace throng
