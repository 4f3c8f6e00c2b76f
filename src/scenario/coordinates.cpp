#include "scenario/coordinates.hpp"

#include "geometry/units.hpp"

namespace throng {
namespace {

struct Vertex {
  Point written;
  Point converted;
};

/// Adds the points after `from`, up to `to`.
void follow(const Vertex& from, const Vertex& to, const Conversion& convert, int halvings_left, Path& path) {
  constexpr double always_straight = 20;  // m
  if (halvings_left > 0 && length(to.converted - from.converted) > always_straight) {
    const Point halfway = (from.written + to.written) / 2;
    const Vertex middle{halfway, convert(halfway)};
    if (std::abs(cross(middle.converted - from.converted, unit(to.converted - from.converted))) > projection_error) {
      follow(from, middle, convert, halvings_left - 1, path);
      follow(middle, to, convert, halvings_left - 1, path);
      return;
    }
  }
  path.push_back(to.converted);
}

}  // namespace

Coordinates::Coordinates(const std::string& crs, const Box& site, const Place& place)
    : written_in_(crs), run_in_(crs), metres_per_unit_(metres_per_unit(crs, place)) {
  if (!is_true_to_scale(crs, site, place))
    run_in_ = utm_zone_at(Projection(crs, longitude_latitude, place)(site.centre()));
}

Conversion Coordinates::projection(const std::string& from, const std::string& to, const Place& place) {
  if (from == to) return [](Point p) { return p; };
  return projections_.try_emplace({from, to}, from, to, place).first->second.at(place);
}

Conversion Coordinates::to_metres(const std::string& crs, const Place& place) {
  if (run_in_.empty()) return [scale = metres_per_unit_](Point p) { return p * scale; };
  return projection(crs.empty() ? written_in_ : crs, run_in_, place);
}

Conversion Coordinates::from_metres(const Place& place) {
  if (run_in_.empty()) return [scale = metres_per_unit_](Point p) { return p / scale; };
  return projection(run_in_, written_in_, place);
}

CsvColumn Coordinates::axis(const char* name) {
  CsvColumn column{name, length_units()};
  for (const char* degrees : {"deg", "degrees", "°"}) column.units.push_back({degrees, 0});
  return column;
}

Point Coordinates::scale_of(const CsvTable& table) const {
  const auto scale = [&](const char* column) {
    const std::optional<Unit> stated = table.unit(column);
    if (!stated) return 1.0;
    if ((stated->factor == 0) != is_in_degrees()) {
      refuse(table.header_place(), "column '{}' is in {}, but the scenario's coordinates are {}in degrees", column,
             stated->name, is_in_degrees() ? "" : "not ");
    }
    // The survey foot is 2 in a million longer, which is metres at the coordinates of a state plane.
    return is_in_degrees() || std::abs(stated->factor / metres_per_unit_ - 1) < 1e-5
               ? 1
               : stated->factor / metres_per_unit_;
  };
  return {scale("x"), scale("y")};
}

bool could_be_degrees(const Box& box) {
  const Box earth{{-180, -90}, {180, 90}};
  return earth.contains(box.min) && earth.contains(box.max);
}

Path converted(const Path& line, const Conversion& convert) {
  constexpr int most_halvings = 10;  // enough for a side as long as the largest ground
  Path path;
  Vertex last;
  for (const Point p : line) {
    const Vertex next{p, convert(p)};
    follow(last, next, convert, path.empty() ? 0 : most_halvings, path);
    last = next;
  }
  return path;
}

Shape converted(Shape shape, const Conversion& convert) {
  for (Polygon& polygon : shape) {
    for (Ring& ring : polygon) {
      ring.push_back(ring.front());
      ring = converted(ring, convert);
      ring.pop_back();
    }
  }
  return shape;
}

std::string to_text(Point p) { return fmt::format("({:.10g}, {:.10g})", p.x, p.y); }

}  // namespace throng
