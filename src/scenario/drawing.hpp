#pragma once

#include "geometry/geojson.hpp"
#include "scenario/section.hpp"

namespace throng {

/// What one WKT text or one file holds, in the coordinates in which it is written.
struct Drawing : Features {
  Place place;
  /// Map data is repaired. A plan that crosses itself is refused, since its author can say what was meant.
  bool is_map_data = false;
  bool is_geojson = false;

  Box bounds() const;
  /// "feature 7", or else where the point is.
  std::string name_of(const Feature& feature, Point p) const;
};

enum class Lines { are_left_out, are_walls };

/// The WKT under a key, or the WKT or GeoJSON file under one that ends in "_file". Warns of all that has no use there.
std::vector<Drawing> read_drawings(Document& document, const Section& section, const std::string& key, Lines lines);
std::string crs_of_srid(int srid);

}  // namespace throng
