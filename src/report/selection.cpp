#include "report/selection.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "geometry/overlay.hpp"
#include "geometry/wkt.hpp"
#include "scenario/section.hpp"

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
  for (const std::string& name : request.levels) {
    index_of_word(name, run.levels(), "level", {"--level"});
    levels_ += fmt::format("{}'{}'", levels_.empty() ? "" : ",", replace_all(name, "'", "''"));
  }
}

std::string Selection::is_on_levels(const std::string& column) const {
  return levels_.empty() ? "1" : fmt::format("{} IN ({})", column, levels_);
}

std::string Selection::sql(const std::string& what) const {
  const std::string during = fmt::format("BETWEEN {} AND {}", from_, to_);
  const auto if_civilians = [&](const char* condition) {
    return civilians_.empty() ? "" : replace_all(condition, "?", civilians_);
  };
  const bool are_several = run_.has_several_levels();
  const auto from = [&](const char* table) {
    return are_several ? fmt::format("SELECT * FROM {}_3d WHERE {} AND", table, is_on_levels("level"))
                       : fmt::format("SELECT * FROM {} WHERE", table);
  };
  if (what == "tracks") return fmt::format("{} t {}", from("trajectory"), during);
  if (what == "outcomes") {
    return fmt::format(
        "SELECT civilian_id, x_init AS x, y_init AS y, status, exit, time{} FROM outcome JOIN civilian ON id = "
        "civilian_id JOIN civilian_level USING (civilian_id) WHERE {} AND coalesce(time, 1e18) {}{}",
        are_several ? ", level" : "", is_on_levels("level"), during, if_civilians(" AND id IN (?)"));
  }
  if (what == "hulls") {
    return fmt::format(
        "{} t {}{}", from("crowd_history"), during,
        if_civilians(" AND (crowd_id, frame) IN (SELECT crowd_id, frame FROM trajectory WHERE civilian_id IN (?))"));
  }
  if (!civilians_.empty())
    refuse({"--civilian"}, "{} are of places, not of civilians", what == "jams" ? "jams" : "densities");
  if (what == "jams")
    return fmt::format("{} start_time <= {} AND start_time + duration >= {}", from("jam"), to_, from_);
  return fmt::format("{} peak_time {}", from("density_cell"), during);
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
