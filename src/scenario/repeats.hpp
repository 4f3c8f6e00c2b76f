#pragma once

#include "scenario/document.hpp"

namespace throng {

/// Replaces each entry that has `repeat = { from, to }` by one for each number, which stands for {n} in its texts.
void expand_repeats(Setting& root);

}  // namespace throng
