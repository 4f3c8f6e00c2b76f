#pragma once

#include "scenario/scenario.hpp"

namespace throng {

class RunFile;

/// Writes every level, and which of them each exit is on.
void describe_levels(const Scenario& scenario, RunFile& file);
/// A shape as laid, in plan: with its parts on different levels merged.
Shape plan_of(const Levels& levels, const Shape& laid);

}  // namespace throng
