#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace throng {

struct Unit {
  /// In lower case.
  std::string_view name;
  double factor = 1;
};

/// Null if none has this name.
const Unit* find_unit(const std::vector<Unit>& units, std::string_view name);

/// A column that a reader has a use for.
struct CsvColumn {
  std::string name;
  /// Those that its header may state. With none listed, the unit does not matter.
  std::vector<Unit> units;
  std::vector<std::string> other_names;
  bool is_required = true;
};

/// A table as spreadsheets save it: any common separator, decimal commas, titles above the header, empty rows.
class CsvTable {
 public:
  struct Row {
    int line = 0;
    std::vector<std::string> cells;
  };

  /// The header is the first row that has all the required columns, in any case. A unit may follow a name, as in
  /// "CO (%)" or "x_mm", or stand in the row above. Warns of other columns, unless they only label the rows.
  CsvTable(std::string_view text, std::string file, const std::vector<CsvColumn>& columns, Warnings& warnings);

  const std::vector<Row>& rows() const { return rows_; }
  bool has(std::string_view column) const { return found_.contains(column); }
  /// The unit that the header states. `number` does not apply it.
  std::optional<Unit> unit(std::string_view column) const { return found_.find(column)->second.unit; }
  Place header_place() const { return {file_, header_.line}; }
  Place place(const Row& row) const { return {file_, row.line}; }
  const std::string& text(const Row& row, std::string_view column) const;
  double number(const Row& row, std::string_view column) const;

 private:
  struct Found {
    std::size_t index;
    std::optional<Unit> unit;
  };

  void find_column(const CsvColumn& column, const Row& above);
  void warn_of_other_columns(Warnings& warnings) const;

  std::string file_;
  char separator_ = ',';
  bool has_decimal_commas_ = false;
  Row header_;
  std::map<std::string, Found, std::less<>> found_;
  std::vector<Row> rows_;
};

/// Whether this could be a whole number with one thousands mark, such as 1,234.
bool looks_grouped(std::string_view number, char mark);
/// Quotes as needed. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_field(std::string_view text);

}  // namespace throng
