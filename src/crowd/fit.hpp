#pragma once

#include "crowd/clearance.hpp"
#include "crowd/crowd.hpp"
#include "crowd/rules.hpp"

namespace throng {

enum class Passage { clear, at_outlet, blocked };

/// Moves a crowd by the best affine fit of its boundary agents' last move, or by their mean if it is rigid. The fit
/// is bent as little as will keep the hull off walls. If nothing will, or a corner would move faster than a run, the
/// crowd stays where it was.
Passage follow_cover(Crowd& crowd, const CrowdRules& rules, Clearance& clearance, float seconds);

/// Whether a crowd may grow to this hull, and not be revised at once.
bool has_room(const Hull& hull, int people, float felt_density, const CrowdRules& rules, Clearance& clearance);

/// The most that any length has grown or shrunk from one frame to the other, as a ratio of at least 1.
float stretch_between(const Affine& before, const Affine& after);

}  // namespace throng
