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
  /// The same conversion, whose errors name another place. Making a new one takes milliseconds.
  Projection at(Place place) const;

 private:
  struct Handle;
  std::shared_ptr<Handle> handle_;
  Place place_;
};

/// The UTM zone of a point given in longitude and latitude.
std::string utm_zone_at(Point degrees);
/// The metres that the system calls its unit, or 0 if that is an angle.
double metres_per_unit(const std::string& crs, const Place& place);
/// Whether the system's unit is a true metre in every direction all over this box, so that people can walk in it.
bool is_true_to_scale(const std::string& crs, const Box& site, const Place& place);

}  // namespace throng
