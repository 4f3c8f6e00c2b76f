#pragma once

#include "motion/walker.hpp"
#include "run/world.hpp"
#include "store/ledger.hpp"

namespace throng {

bool can_be_harmed(const Scenario& scenario);
/// Applies the last cycle's smoke, gas and crush to walkers. The world's clock is at the start of that cycle.
void apply_harm(const World& world, std::span<Walker> walkers, Ledger& ledger);

}  // namespace throng
