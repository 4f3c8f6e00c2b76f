#pragma once

#include "motion/walker.hpp"
#include "store/journal.hpp"
#include "world/world.hpp"

namespace throng {

bool can_be_harmed(const Scenario& scenario);
/// Applies the last cycle's smoke, gas and crush to walkers. The world's clock is at the start of that cycle.
void apply_harm(const World& world, std::span<Walker> walkers, Journal& journal);

}  // namespace throng
