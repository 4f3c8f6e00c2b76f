#pragma once

#include <functional>
#include <optional>

#include "geometry/area_index.hpp"
#include "report/export.hpp"
#include "report/stored_run.hpp"

namespace throng {

/// The rows of a run that pass an export's filters. Every kind of row has columns x and y and, in a run with several
/// levels, `level`.
class Selection {
 public:
  using Visit = std::function<void(SQLite::Statement&)>;

  Selection(const StoredRun& run, const ExportRequest& request);

  /// A statement with the columns of these rows.
  SQLite::Statement statement(const std::string& what) const;
  /// Tracks come frame by frame, unless they are wanted civilian by civilian.
  void for_each(const std::string& what, bool by_civilian, const Visit& visit) const;
  const std::optional<AreaIndex>& area() const { return area_; }
  /// An SQL condition that a column holds one of the levels that were asked for.
  std::string is_on_levels(const std::string& column) const;
  /// The first time that passes, in seconds.
  double from() const { return from_; }
  std::int64_t rows_visited() const { return rows_visited_; }

 private:
  std::string sql(const std::string& what) const;
  void visit_rows(SQLite::Statement& rows, const Visit& visit) const;

  const StoredRun& run_;
  double from_;
  double to_;
  std::optional<AreaIndex> area_;
  /// An SQL list, or empty for everyone.
  std::string civilians_;
  /// The same, of levels.
  std::string levels_;
  mutable std::int64_t rows_visited_ = 0;
};

}  // namespace throng
