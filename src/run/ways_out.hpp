#pragma once

#include "base/error.hpp"

namespace throng {

struct Preparation;

/// Refuses people who are shut in because they take no stairs or no lifts, or because an escalator runs against them.
/// On a map, where some such ground is to be expected, it warns.
void check_ways_out(const Preparation& ready, Warnings& warnings);

}  // namespace throng
