#pragma once

#include <string>
#include <string_view>

#include "base/error.hpp"
#include "geometry/shape.hpp"

namespace throng {

/// Something in a map that bears on the ground, and is not used as the map has it.
struct OsmNote {
  /// What it is and what became of it, in the plural. Notes of one kind share a warning.
  std::string_view kind;
  /// Such as "way 12" or "way 12 (width=narrow)".
  std::string object;
  /// In degrees. Empty if the file does not say.
  Path where;
};

/// One for each kind, with the count and the first few places. Notes that lie outside `cut` do not matter.
Warnings warnings_of(const std::vector<OsmNote>& notes, const Box& cut, const std::string& file);

}  // namespace throng
