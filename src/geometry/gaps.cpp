#include "geometry/gaps.hpp"

#include <map>
#include <set>

#include "geometry/area_index.hpp"
#include "geometry/box_index.hpp"
#include "geometry/overlay.hpp"

namespace throng {
namespace {

constexpr double widest_gap = 0.0405;     // m
constexpr double thinnest_wall = 0.0095;  // m
constexpr double grip = 0.002;            // m by which a patch overlaps the ground, so that rounding leaves no seam

/// The ground lies to its left.
struct Side {
  Point from;
  Point to;
};

/// The space between two sides that face each other. It begins on the line from `from` to `to`, and lies to its right.
struct Slit {
  Point from;
  Point to;
  double first_width;
  double last_width;

  /// `share` runs from 0 to 1 along it, and `across` from one bank to the other. `beyond` is further across, in metres.
  Point at(double share, double across, double beyond = 0) const {
    return from + (to - from) * share -
           left_of(unit(to - from)) * (std::lerp(first_width, last_width, share) * across + beyond);
  }
  Polygon patch(double longer_by) const {
    const Point more = unit(to - from) * longer_by;
    return {{at(0, 0, -grip) - more, at(0, 1, grip) - more, at(1, 1, grip) + more, at(1, 0, -grip) + more}};
  }
  DrawingGap gap() const { return {at(0.5, 0.5), std::max(first_width, last_width)}; }
  /// Nobody builds a wall so thin, or one that tapers to nothing.
  bool is_hairline() const { return std::min(first_width, last_width) < thinnest_wall; }
};

std::optional<Slit> slit_between(const Side& side, const Side& other) {
  constexpr double least_cosine = 0.98;  // 11 degrees
  constexpr double rounding = 1e-7;      // m
  const Point along = unit(side.to - side.from);
  if (dot(along, unit(other.from - other.to)) < least_cosine) return std::nullopt;
  const auto seen = [&](Point p) { return Point{dot(p - side.from, along), cross(p - side.from, along)}; };
  const Point first = seen(other.to);
  const Point last = seen(other.from);
  const double begin = std::max(0.0, first.x);
  const double end = std::min(length(side.to - side.from), last.x);
  if (end - begin < grip) return std::nullopt;
  const auto width = [&](double x) { return std::lerp(first.y, last.y, (x - first.x) / (last.x - first.x)); };
  if (std::min(width(begin), width(end)) < -rounding || std::max(width(begin), width(end)) > widest_gap)
    return std::nullopt;
  return Slit{side.from + along * begin, side.from + along * end, width(begin), width(end)};
}

/// Finds which of many polygons, which may overlap, hold a point.
class PolygonIndex {
 public:
  explicit PolygonIndex(const Shape& polygons) : polygons_(polygons), boxes_(boxes_of(polygons)) {}

  std::vector<std::size_t> holding(Point p) {
    std::vector<std::size_t> found = boxes_.overlapping({p, p});
    std::erase_if(found, [&](std::size_t i) {
      if (!insides_.contains(i)) insides_.emplace(i, Shape{polygons_[i]});
      return !insides_.at(i).contains(p);
    });
    return found;
  }

 private:
  static std::vector<Box> boxes_of(const Shape& polygons) {
    std::vector<Box> boxes;
    for (const Polygon& polygon : polygons) boxes.push_back(Box::of(polygon[0]));
    return boxes;
  }

  const Shape& polygons_;
  BoxIndex boxes_;
  std::map<std::size_t, AreaIndex> insides_;
};

bool is_walled(const Slit& slit, const AreaIndex& obstacles) {
  constexpr double stride = 0.2;  // m; less than any door
  const int strides = static_cast<int>(length(slit.to - slit.from) / stride) + 1;
  for (int i = 0; i < strides; ++i) {
    const auto is_blocked = [&](double across) { return obstacles.contains(slit.at((i + 0.5) / strides, across)); };
    if (std::ranges::none_of(std::array{0.01, 0.25, 0.5, 0.75, 0.99}, is_blocked)) return false;
  }
  return true;
}

std::vector<Slit> slits_in(const Shape& ground, PolygonIndex& pieces, const AreaIndex& obstacles) {
  std::vector<Side> sides;
  std::vector<Box> boxes;
  for_each_side(ground, [&](Point a, Point b) {
    sides.push_back({a, b});
    boxes.push_back(Box::of(std::array{a, b}));
  });
  const BoxIndex index(boxes);
  std::vector<Slit> slits;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    for (const std::size_t other : index.overlapping(boxes[i].grown(widest_gap))) {
      const auto slit = other > i ? slit_between(sides[i], sides[other]) : std::nullopt;
      if (!slit || is_walled(*slit, obstacles)) continue;
      const auto near = pieces.holding(slit->at(0.5, 0, -grip));
      const auto far = pieces.holding(slit->at(0.5, 1, grip));
      if (!near.empty() && !far.empty() && std::ranges::find_first_of(near, far) == near.end()) slits.push_back(*slit);
    }
  }
  return slits;
}

Shape filled(Shape ground, const std::vector<Slit>& slits) {
  if (slits.empty()) return ground;
  // Where gaps cross, the patches leave a speck between them, which would stand as a post.
  const auto is_speck = [](const Ring& ring) {
    return signed_area(ring) < 0 && Box::of(ring).longer_side() < 3 * widest_gap;
  };
  const auto corner_of = [](const Ring& ring) { return std::pair(Box::of(ring).min.x, Box::of(ring).min.y); };
  std::set<std::pair<double, double>> posts;
  for (const Polygon& polygon : ground) {
    for (const Ring& ring : polygon) {
      if (is_speck(ring)) posts.insert(corner_of(ring));
    }
  }
  for (const Slit& slit : slits) ground.push_back(slit.patch(0));
  ground = unite(ground);
  for (Polygon& polygon : ground)
    std::erase_if(polygon, [&](const Ring& ring) { return is_speck(ring) && !posts.contains(corner_of(ring)); });
  return ground;
}

/// Slits that run into one another make one seam. It is a partition if the ground round it is all of one piece.
std::vector<bool> which_are_partitions(const std::vector<Slit>& slits, const Shape& ground) {
  Shape surroundings;
  for (const Slit& slit : slits) surroundings.push_back(slit.patch(widest_gap + grip));
  const Shape seams = unite(surroundings);
  PolygonIndex index(seams);
  std::vector<int> banks(seams.size());
  for (const Polygon& bank : intersect(ground, seams)) {
    for (const std::size_t seam : index.holding(interior_point({bank}))) ++banks[seam];
  }
  std::vector<bool> is_partition;
  for (const Slit& slit : slits) {
    const std::vector<std::size_t> seam = index.holding(slit.gap().place);
    is_partition.push_back(!seam.empty() && banks[seam[0]] == 1);
  }
  return is_partition;
}

}  // namespace

JoinedGround join_pieces(const Shape& pieces, const Shape& obstacles) {
  if (pieces.size() < 2) return {pieces};
  JoinedGround joined{unite(pieces)};
  PolygonIndex drawn(pieces);
  std::vector<Slit> hairlines;
  std::vector<Slit> wider;
  for (const Slit& slit : slits_in(joined.ground, drawn, AreaIndex(obstacles)))
    (slit.is_hairline() ? hairlines : wider).push_back(slit);
  // Hairlines come first, since a door may miss its rooms by one.
  for (const Slit& slit : hairlines) joined.closed.push_back(slit.gap());
  joined.ground = filled(std::move(joined.ground), hairlines);
  if (wider.empty()) return joined;

  const std::vector<bool> is_partition = which_are_partitions(wider, joined.ground);
  std::vector<Slit> slips;
  for (std::size_t i = 0; i < wider.size(); ++i) {
    (is_partition[i] ? joined.partitions : joined.closed).push_back(wider[i].gap());
    if (!is_partition[i]) slips.push_back(wider[i]);
  }
  joined.ground = filled(std::move(joined.ground), slips);
  return joined;
}

}  // namespace throng
