#pragma once

#include <memory>
#include <string>

#include "base/error.hpp"
#include "base/vec2.hpp"

namespace throng {

constexpr const char* longitude_latitude = "EPSG:4326";

/// Converts between two coordinate systems, by PROJ. Longitude or easting always comes first.
class Projection {
 public:
  Projection(const std::string& from, const std::string& to, Place place);
  Point operator()(Point p) const;

 private:
  struct Handle;
  std::shared_ptr<Handle> handle_;
  Place place_;
};

/// The UTM zone of a point given in longitude and latitude.
std::string utm_zone_at(Point degrees);
/// Whether the system's unit is the true metre, so that people can walk in it as it is.
bool is_in_metres(const std::string& crs, const Place& place);

}  // namespace throng
