#pragma once

#include "scenario/scenario.hpp"
#include "scenario/section.hpp"

namespace throng {

/// Warns of keys and entries that are valid, but that the rest of the scenario leaves without effect.
void warn_of_idle_keys(Document& document, const Scenario& scenario);
/// The same for a colony, which reads only its own table and the seed.
void warn_of_keys_idle_in_colony(Document& document);

}  // namespace throng
