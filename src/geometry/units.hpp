#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/csv.hpp"

namespace throng {

/// The spellings of lengths, with the metres in each.
const std::vector<Unit>& length_units();
/// In metres, from such as "30", "30 m", "1,2 m", "120cm", "4 ft" or 3'11". Nothing if it is not one length.
std::optional<double> parse_length(std::string_view text);

}  // namespace throng
