#pragma once

#include "run/preparation.hpp"

namespace throng {

/// Warns of ground that reaches no exit, and of each part of the scenario that can have no effect on the run.
void warn_of_what_is_idle(const Preparation& ready, Warnings& warnings);

}  // namespace throng
