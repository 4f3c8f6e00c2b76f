#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace throng {

/// A table as spreadsheets save it: any common separator, decimal commas, titles above the header, empty rows.
class CsvTable {
 public:
  struct Row {
    int line = 0;
    std::vector<std::string> cells;
  };

  /// The header is the first row that has all the `required` columns, in any case and with or without a unit.
  CsvTable(std::string_view text, std::string file, const std::vector<std::string>& required);

  const std::vector<Row>& rows() const { return rows_; }
  bool has(std::string_view column) const { return index_of(column).has_value(); }
  Place place(const Row& row) const { return {file_, row.line}; }
  const std::string& text(const Row& row, std::string_view column) const;
  double number(const Row& row, std::string_view column) const;

 private:
  std::optional<std::size_t> index_of(std::string_view column) const;

  std::string file_;
  char separator_ = ',';
  bool has_decimal_commas_ = false;
  std::vector<std::string> header_;
  std::vector<Row> rows_;
};

/// Quotes as needed. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_field(std::string_view text);

}  // namespace throng
