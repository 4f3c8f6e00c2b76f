#include "base/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace throng {
namespace {

using Row = CsvTable::Row;

class RowReader {
 public:
  RowReader(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// Skips rows with nothing in them.
  std::optional<Row> next() {
    while (at_ < text_.size()) {
      Row row{line_, {}};
      do {
        row.cells.push_back(cell());
      } while (at_ < text_.size() && text_[at_++] == separator_);
      ++line_;
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (!row.cells.empty()) return row;
    }
    return std::nullopt;
  }
  /// The line of a quote that never closes, or 0.
  int open_quote() const { return open_quote_; }

 private:
  std::string cell() {
    std::string content;
    for (; at_ < text_.size() && (open_quote_ > 0 || (text_[at_] != separator_ && text_[at_] != '\n')); ++at_) {
      if (text_[at_] == '\n') ++line_;
      if (text_[at_] != '"' || (open_quote_ == 0 && !trim(content).empty())) {
        content += text_[at_];
      } else if (open_quote_ > 0 && text_.substr(at_, 2) == "\"\"") {
        content += text_[at_++];
      } else {
        open_quote_ = open_quote_ > 0 ? 0 : line_;
      }
    }
    return std::string(trim(content));
  }

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  int line_ = 1;
  int open_quote_ = 0;
};

/// "X (m)" is column x. A unit that would need converting stays in the name, so that it is not misread.
std::string column_name(std::string_view cell) {
  std::string name = lower_case(cell);
  for (const char* unit : {"m", "s", "ppm", "%", "1/m"}) {
    name = replace_all(replace_all(name, fmt::format("({})", unit), ""), fmt::format("[{}]", unit), "");
  }
  return std::string(trim(name));
}

/// Whether this could be a whole number with one thousands mark, such as 1,234.
bool looks_grouped(std::string_view number, char mark) {
  if (number.starts_with('-')) number.remove_prefix(1);
  const std::size_t at = number.find(mark);
  return at >= 1 && at <= 3 && number.size() == at + 4 && number[0] != '0';
}

bool has_decimal_comma(const std::string& cell) {
  return cell.find(',') != std::string::npos && !looks_grouped(cell, ',') && parse_number(replace_all(cell, ",", "."));
}

}  // namespace

CsvTable::CsvTable(std::string_view text, std::string file, const std::vector<std::string>& required)
    : file_(std::move(file)) {
  constexpr int most_title_rows = 50;
  for (const char separator : {',', ';', '\t', '|'}) {
    RowReader reader(text, separator);
    for (int tries = 0; tries < most_title_rows; ++tries) {
      const auto header = reader.next();
      if (!header) break;
      header_.clear();
      for (const std::string& cell : header->cells) header_.push_back(column_name(cell));
      if (!std::all_of(required.begin(), required.end(), [&](const auto& column) { return has(column); })) continue;
      for (const std::string& column : required) {
        if (std::count(header_.begin(), header_.end(), column) > 1)
          refuse(place(*header), "two columns are named '{}'", column);
      }
      separator_ = separator;
      while (auto row = reader.next()) {
        if (row->cells == header->cells || row->cells[0].starts_with("# ")) continue;  // not "#DIV/0!"
        if (row->cells.size() > header_.size()) {
          refuse(place(*row), "{} values under {} column names; with decimal commas, separate columns by semicolons",
                 row->cells.size(), header_.size());
        }
        row->cells.resize(header_.size());
        has_decimal_commas_ |= std::any_of(row->cells.begin(), row->cells.end(), has_decimal_comma);
        rows_.push_back(std::move(*row));
      }
      if (reader.open_quote() > 0) refuse({file_, reader.open_quote()}, "a quote opens here and never closes");
      return;
    }
  }
  refuse({file_, 1}, "no header row names the columns {}", fmt::join(required, ", "));
}

std::optional<std::size_t> CsvTable::index_of(std::string_view column) const {
  const auto found = std::find(header_.begin(), header_.end(), column);
  if (found == header_.end()) return std::nullopt;
  return found - header_.begin();
}

const std::string& CsvTable::text(const Row& row, std::string_view column) const {
  const std::string& cell = row.cells[index_of(column).value()];
  if (cell.empty()) refuse(place(row), "column '{}' is empty", column);
  return cell;
}

double CsvTable::number(const Row& row, std::string_view column) const {
  const std::string cell = replace_all(text(row, column), "\xE2\x88\x92", "-");  // the typographic minus
  if (has_decimal_commas_ ? looks_grouped(cell, '.') : separator_ != ';' && looks_grouped(cell, ',')) {
    refuse(place(row), "'{}' in column '{}' is ambiguous; use one decimal mark and no thousands separator", cell,
           column);
  }
  const auto value = parse_number(replace_all(cell, ",", "."));
  if (!value) refuse(place(row), "'{}' in column '{}' is not a plain, finite number", cell, column);
  return *value;
}

std::string csv_field(std::string_view text) {
  const bool is_formula = !text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos;
  std::string field = fmt::format("{}{}", is_formula ? "'" : "", text);
  if (field.find_first_of(",;\"\n\r\t") == std::string::npos) return field;
  return fmt::format("\"{}\"", replace_all(field, "\"", "\"\""));
}

}  // namespace throng
