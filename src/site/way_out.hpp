#pragma once

#include "site/site.hpp"

namespace throng {

/// The heading of someone who enters an exit at `p`: straight through a door or a passage, and otherwise as before.
/// Those who have left are felt a little longer. One who kept a slanting heading would walk across the opening.
Vec2 way_out(const Site& site, int exit, Vec2 p, Vec2 heading);

}  // namespace throng
