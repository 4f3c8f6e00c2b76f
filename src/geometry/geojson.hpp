#pragma once

#include <map>
#include <string>
#include <string_view>

#include "geometry/shape.hpp"

namespace throng {

struct Feature {
  Shape shape;
  std::vector<Path> lines;
  Path points;
  /// A point of each ring that has fewer than three different points, and so was left out.
  Path collapsed;
  /// Numbers, strings and flags, as text, under lower-case names.
  std::map<std::string, std::string> properties;
  /// Its position in the file, from 1.
  int number = 1;
};

struct Features {
  std::vector<Feature> all;
  /// Empty if the file names none.
  std::string crs;
  /// From the lowest Z of a polygon to the highest.
  double rise = 0;
};

Features read_geojson(std::string_view text, const std::string& file);

}  // namespace throng
