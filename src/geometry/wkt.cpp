#include "geometry/wkt.hpp"

#include <fmt/format.h>

#include <cctype>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace throng {
namespace {

class WktReader {
 public:
  WktReader(std::string_view text, const Place& start) : text_(text), start_(start) {}

  Geometries read() {
    do {
      geometry(0);
      while (accept(";") || accept(",")) continue;
    } while (!peek().empty());
    found_.rise = heights_.empty() ? 0 : heights_.size().x;
    return std::move(found_);
  }

 private:
  static bool is_mark(char letter) { return std::string_view("(),;=").find(letter) != std::string_view::npos; }
  static bool is_blank(char letter) { return std::isspace(static_cast<unsigned char>(letter)) != 0; }

  std::string_view peek() {
    while (at_ < text_.size() && is_blank(text_[at_])) ++at_;
    std::size_t end = at_;
    while (end < text_.size() && !is_blank(text_[end]) && !is_mark(text_[end])) ++end;
    return text_.substr(at_, std::max<std::size_t>(1, end - at_));
  }

  bool accept(std::string_view token) {
    if (peek().size() != token.size() || lower_case(peek()) != token) return false;
    at_ += token.size();
    return true;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    const std::size_t line_start = at_ == 0 ? 0 : text_.rfind('\n', at_ - 1) + 1;
    refuse({start_.file, start_.line + line_at(text_, at_) - 1}, "broken WKT at character {}: {}", at_ - line_start + 1,
           cause);
  }

  [[noreturn]] void expected(std::string_view what) {
    fail(fmt::format("expected {}, found {}", what,
                     peek().empty() ? "the end" : fmt::format("'{}'", peek().substr(0, 30))));
  }

  double number() {
    const auto value = parse_number(peek());
    if (!value) expected("a finite number");
    if (std::abs(*value) > limits::coordinate)
      fail(fmt::format("{} is beyond the limit of {}", *value, limits::coordinate));
    at_ += peek().size();
    return *value;
  }

  Point point() {
    if (++vertices_ > limits::vertices) fail(fmt::format("more than {} vertices", limits::vertices));
    const Point p{number(), number()};
    int dimensions = 2;
    for (; dimensions < 4 && parse_number(peek()); ++dimensions) {
      const double value = number();
      if (dimensions == 2 && notes_heights_) heights_.include({value, 0});
    }
    if (dimensions_ != 0 && dimensions != dimensions_)
      fail("points differ in their number of values; is a comma missing, or is there a decimal comma?");
    dimensions_ = dimensions;
    return p;
  }

  template <class Item>
  void list(Item&& item) {
    if (accept("empty")) return;
    if (!accept("(")) expected("'('");
    do {
      item();
    } while (accept(","));
    if (!accept(")")) expected("',' or ')'");
  }

  Path path() {
    Path points;
    dimensions_ = 0;
    list([&] { points.push_back(point()); });
    return points;
  }

  void polygon() {
    std::vector<Path> rings;
    list([&] { rings.push_back(path()); });
    add_polygon(std::move(rings), found_.polygons, found_.collapsed);
  }

  void line() {
    Path points = path();
    found_.stops.insert(found_.stops.end(), points.begin(), points.end());
    if (!points.empty()) found_.lines.push_back(std::move(points));
  }

  void geometry(int depth) {
    if (depth > limits::nesting) fail(fmt::format("collections nest more than {} deep", limits::nesting));
    if (accept("srid")) {
      if (!accept("=")) expected("'='");
      const int srid = static_cast<int>(number());
      if (found_.srid > 0 && srid != found_.srid)
        fail(fmt::format("SRID={} follows SRID={}, and one text takes one system", srid, found_.srid));
      found_.srid = srid;
      if (!accept(";")) expected("';'");
    }
    const auto is = [&](const std::string& type) {
      bool is_measured = accept(type + "m");
      if (!is_measured && !accept(type) && !accept(type + "z") && !accept(type + "zm")) return false;
      if (!accept("z") && !accept("zm")) is_measured |= accept("m");
      notes_heights_ = !is_measured && type.ends_with("polygon");
      return true;
    };
    if (is("polygon")) {
      polygon();
    } else if (is("multipolygon")) {
      list([&] { polygon(); });
    } else if (is("geometrycollection")) {
      list([&] { geometry(depth + 1); });
    } else if (is("linestring")) {
      line();
    } else if (is("multilinestring")) {
      list([&] { line(); });
    } else if (is("point") || is("multipoint")) {
      dimensions_ = 0;
      list([&] {
        for (const Point p : peek() == "(" ? path() : Path{point()}) {
          found_.points.push_back(p);
          found_.stops.push_back(p);
        }
      });
    } else {
      expected("POLYGON, MULTIPOLYGON, GEOMETRYCOLLECTION, LINESTRING or POINT");
    }
  }

  std::string_view text_;
  const Place& start_;
  std::size_t at_ = 0;
  std::size_t vertices_ = 0;
  int dimensions_ = 0;
  bool notes_heights_ = false;
  Box heights_;
  Geometries found_;
};

}  // namespace

Geometries read_wkt(std::string_view text, const Place& start) {
  const std::string plain_spaces = replace_all(std::string(text), "\xC2\xA0", " ");
  return WktReader(plain_spaces, start).read();
}

std::string write_wkt(const Shape& shape) {
  if (shape.empty()) return "POLYGON EMPTY";
  std::string text = shape.size() > 1 ? "MULTIPOLYGON (" : "POLYGON ";
  for (const Polygon& polygon : shape) {
    text += &polygon == shape.data() ? "(" : ", (";
    for (const Ring& ring : polygon) {
      text += &ring == polygon.data() ? "(" : ", (";
      for (const Point p : ring) text += fmt::format("{} {}, ", p.x, p.y);
      text += fmt::format("{} {})", ring[0].x, ring[0].y);
    }
    text += ')';
  }
  if (shape.size() > 1) text += ')';
  return text;
}

Ring tidy_ring(Path points) {
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.size() > 1 && points.front() == points.back()) points.pop_back();
  return points;
}

void add_polygon(std::vector<Path> rings, Shape& shape, Path& collapsed) {
  Polygon polygon;
  for (Path& points : rings) {
    Ring ring = tidy_ring(std::move(points));
    if (ring.size() >= 3) {
      polygon.push_back(std::move(ring));
      continue;
    }
    if (!ring.empty()) collapsed.push_back(ring[0]);
    if (polygon.empty()) return;
  }
  if (!polygon.empty()) shape.push_back(std::move(polygon));
}

}  // namespace throng
