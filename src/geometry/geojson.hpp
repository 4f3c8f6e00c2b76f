#pragma once

#include <map>
#include <string>
#include <string_view>

#include "geometry/shape.hpp"

namespace throng {

struct Feature {
  Shape shape;
  /// Numbers and strings, as text, under lower-case names.
  std::map<std::string, std::string> properties;
  /// Its position in the file, from 1.
  int number = 1;
};

struct Features {
  std::vector<Feature> areas;
  /// Empty if the file names none.
  std::string crs;
  /// Features with no polygon.
  int skipped = 0;
};

Features read_geojson(std::string_view text, const std::string& file);

}  // namespace throng
