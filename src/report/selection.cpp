#include "report/selection.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "geometry/overlay.hpp"
#include "geometry/wkt.hpp"

namespace throng {
namespace {

Shape read_area(const std::string& text, const std::string& crs) {
  const Place place{"--area"};
  Shape shape;
  if (text.find('(') != std::string::npos) {
    const Geometries read = read_wkt(text, place);
    if (!read.lines.empty() || !read.points.empty()) refuse(place, "a line or a point holds no area");
    if (read.srid > 0 && fmt::format("EPSG:{}", read.srid) != crs)
      refuse(place, "this is in EPSG:{}, and must be in the run's coordinates: {}", read.srid, crs);
    for (const Polygon& polygon : read.polygons) append(shape, repair(polygon));
    if (shape.size() > 1) shape = unite(shape);
  }
  std::vector<double> sides;
  for (const std::string& part : split(text, ',')) sides.push_back(parse_number(part).value_or(NAN));
  if (sides.size() == 4 && sides[0] < sides[2] && sides[1] < sides[3])
    shape = rectangle({{sides[0], sides[1]}, {sides[2], sides[3]}});
  if (shape.empty()) refuse(place, "expected a WKT polygon, or west,south,east,north");
  return shape;
}

}  // namespace

Selection::Selection(const StoredRun& run, const ExportRequest& request)
    : run_(run),
      from_(request.from),
      to_(std::min(request.to, 1e18)),
      civilians_(fmt::format("{}", fmt::join(request.civilians, ","))) {
  if (!std::isfinite(from_) || !(from_ <= to_)) refuse({"--from"}, "must be a time no later than --to");
  if (!request.area.empty()) area_.emplace(read_area(request.area, run.metadata("coordinate_system")));
  if (request.at >= 0) {
    SQLite::Statement nearest(run.database(), "SELECT t FROM timeline ORDER BY abs(t - ?) LIMIT 1");
    nearest.bind(1, request.at);
    from_ = to_ = nearest.executeStep() ? nearest.getColumn(0).getDouble() : request.at;
  }
  for (const std::int64_t id : request.civilians) {
    if (run.database().execAndGet(fmt::format("SELECT count(*) FROM civilian WHERE id = {}", id)).getInt() == 0)
      refuse({run.path()}, "there is no civilian {}", id);
  }
}

std::string Selection::sql(const std::string& what) const {
  const std::string during = fmt::format("BETWEEN {} AND {}", from_, to_);
  const auto if_civilians = [&](const char* condition) {
    return civilians_.empty() ? "" : replace_all(condition, "?", civilians_);
  };
  if (what == "tracks") return "SELECT civilian_id, frame, t, x, y, state, crowd_id FROM trajectory WHERE t " + during;
  if (what == "outcomes") {
    return fmt::format(
        "SELECT civilian_id, x_init AS x, y_init AS y, status, exit, time FROM outcome JOIN civilian ON id = "
        "civilian_id WHERE coalesce(time, 1e18) {}{}",
        during, if_civilians(" AND id IN (?)"));
  }
  if (what == "hulls") {
    return fmt::format(
        "SELECT * FROM crowd_history WHERE t {}{}", during,
        if_civilians(" AND (crowd_id, frame) IN (SELECT crowd_id, frame FROM trajectory WHERE civilian_id IN (?))"));
  }
  if (!civilians_.empty())
    refuse({"--civilian"}, "{} are of places, not of civilians", what == "jams" ? "jams" : "densities");
  if (what == "jams")
    return fmt::format("SELECT * FROM jam WHERE start_time <= {} AND start_time + duration >= {}", to_, from_);
  return "SELECT * FROM density_cell WHERE peak_time " + during;
}

SQLite::Statement Selection::statement(const std::string& what) const { return {run_.database(), sql(what)}; }

void Selection::visit_rows(SQLite::Statement& rows, const Visit& visit) const {
  const int x = rows.getColumnIndex("x");
  while (rows.executeStep()) {
    if (area_ && !area_->contains(Point{rows.getColumn(x).getDouble(), rows.getColumn(x + 1).getDouble()})) continue;
    ++rows_visited_;
    visit(rows);
  }
  rows.reset();
}

void Selection::for_each(const std::string& what, bool by_civilian, const Visit& visit) const {
  if (what != "tracks") {
    SQLite::Statement rows = statement(what);
    return visit_rows(rows, visit);
  }
  // One indexed query for each frame or civilian, so that nothing large is ever sorted.
  by_civilian = by_civilian || !civilians_.empty();
  SQLite::Statement rows(run_.database(),
                         sql(what) + (by_civilian ? " AND civilian_id = ? ORDER BY frame" : " AND frame = ?"));
  const std::string chosen = civilians_.empty() ? "" : fmt::format(" WHERE id IN ({})", civilians_);
  SQLite::Statement keys(run_.database(),
                         by_civilian ? "SELECT id FROM civilian" + chosen
                                     : fmt::format("SELECT frame FROM timeline WHERE t BETWEEN {} AND {}", from_, to_));
  while (keys.executeStep()) {
    rows.bind(1, keys.getColumn(0).getInt64());
    visit_rows(rows, visit);
  }
}

}  // namespace throng
