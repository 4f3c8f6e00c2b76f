#include "store/agreement.hpp"

#include <algorithm>
#include <vector>

#include "base/vec2.hpp"
#include "store/database.hpp"

namespace throng {
namespace {

/// In no order. Empty if the two runs do not have the same people.
std::vector<float> errors_by_person(SQLite::Database& reference, SQLite::Database& run) {
  // The automata move people to the centres of cells.
  constexpr double same_start = 1;  // m
  constexpr double least_share_alike = 0.9;
  const char* const sql =
      "SELECT id, x_init, y_init, end_time FROM civilian WHERE status_code = 1 AND end_time > 0 ORDER BY id";
  SQLite::Statement a(reference, sql);
  SQLite::Statement b(run, sql);
  const auto id = [](SQLite::Statement& row) { return row.getColumn(0).getInt64(); };
  const auto start = [](SQLite::Statement& row) {
    return Point{row.getColumn(1).getDouble(), row.getColumn(2).getDouble()};
  };
  std::vector<float> errors;
  double in_both = 0;
  for (bool has_more = b.executeStep(); has_more && a.executeStep();) {
    while (has_more && id(b) < id(a)) has_more = b.executeStep();
    if (!has_more || id(b) != id(a)) continue;
    ++in_both;
    if (length(start(a) - start(b)) < same_start)
      errors.push_back(static_cast<float>(std::abs(b.getColumn(3).getDouble() / a.getColumn(3).getDouble() - 1)));
  }
  if (static_cast<double>(errors.size()) < least_share_alike * in_both) errors.clear();
  return errors;
}

}  // namespace

Agreement agreement_of(const std::string& reference, const std::string& run) {
  const auto first = open_to_read(reference, FileKind::run);
  const auto second = open_to_read(run, FileKind::run);
  Agreement agreement;
  if (std::vector<float> errors = errors_by_person(*first, *second); !errors.empty()) {
    std::ranges::sort(errors);
    agreement.person_median = errors[(errors.size() - 1) / 2];
    agreement.person_p90 = errors[(errors.size() - 1) * 9 / 10];
  }
  const auto peak = [](SQLite::Database& database) {
    return database.execAndGet("SELECT max(peak_density) FROM density_cell").getDouble();
  };
  if (peak(*first) > 0 && peak(*second) > 0) agreement.peak_density = peak(*second) / peak(*first) - 1;
  return agreement;
}

}  // namespace throng
