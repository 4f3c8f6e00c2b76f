#include "base/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>

#include "base/tally.hpp"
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

std::string_view without_brackets(std::string_view text) {
  const bool has_them =
      (text.starts_with('(') && text.ends_with(')')) || (text.starts_with('[') && text.ends_with(']'));
  return has_them ? trim(text.substr(1, text.size() - 2)) : text;
}

/// A header cell that names a column.
struct Heading {
  std::string unit;
  /// By the column's own name, and with its unit in brackets if it has one. Such a heading beats any other.
  bool is_plain;
};

std::optional<Heading> heading_of(std::string_view cell, const CsvColumn& column) {
  const std::string lower = lower_case(cell);
  std::vector<std::string> names{column.name};
  names.insert(names.end(), column.other_names.begin(), column.other_names.end());
  for (const std::string& name : names) {
    if (!lower.starts_with(name)) continue;
    const std::string_view after = std::string_view(lower).substr(name.size());
    const std::string_view rest = trim(after);
    if (rest.empty() || without_brackets(rest) != rest)
      return Heading{std::string(without_brackets(rest)), name == column.name};
    for (const std::string_view joint : {" in ", " / ", "_", " ", "/", "-", ""}) {
      if (!after.starts_with(joint)) continue;
      const std::string_view unit = without_brackets(trim(after.substr(joint.size())));
      const bool is_apart = !joint.empty() || unit == "%";
      if (is_apart && find_unit(column.units, unit) != nullptr) return Heading{std::string(unit), false};
    }
  }
  return std::nullopt;
}

bool names_all(const Row& row, const std::vector<CsvColumn>& columns) {
  return std::ranges::all_of(columns, [&](const CsvColumn& column) {
    return !column.is_required || std::ranges::any_of(row.cells, [&](const std::string& cell) {
      return heading_of(cell, column).has_value();
    });
  });
}

bool has_decimal_comma(const std::string& cell) {
  return cell.find(',') != std::string::npos && !looks_grouped(cell, ',') && parse_number(replace_all(cell, ",", "."));
}

}  // namespace

const Unit* find_unit(const std::vector<Unit>& units, std::string_view name) {
  const auto found = std::ranges::find(units, name, &Unit::name);
  return found != units.end() ? &*found : nullptr;
}

CsvTable::CsvTable(std::string_view text, std::string file, const std::vector<CsvColumn>& columns, Warnings& warnings)
    : file_(std::move(file)) {
  constexpr int most_title_rows = 50;
  for (const char separator : {',', ';', '\t', '|'}) {
    RowReader reader(text, separator);
    header_ = {};
    for (int tries = 0; tries < most_title_rows; ++tries) {
      const Row above = std::exchange(header_, reader.next().value_or(Row{}));
      if (!names_all(header_, columns)) continue;
      for (const CsvColumn& column : columns) find_column(column, above);
      separator_ = separator;
      while (auto row = reader.next()) {
        if (row->cells == header_.cells || row->cells[0].starts_with("# ")) continue;  // not "#DIV/0!"
        if (row->cells.size() > header_.cells.size()) {
          refuse(place(*row), "{} values under {} column names; with decimal commas, separate columns by semicolons",
                 row->cells.size(), header_.cells.size());
        }
        row->cells.resize(header_.cells.size());
        has_decimal_commas_ |= std::any_of(row->cells.begin(), row->cells.end(), has_decimal_comma);
        rows_.push_back(std::move(*row));
      }
      if (reader.open_quote() > 0) refuse({file_, reader.open_quote()}, "a quote opens here and never closes");
      warn_of_other_columns(warnings);
      return;
    }
  }
  std::vector<std::string> required;
  for (const CsvColumn& column : columns) {
    if (column.is_required) required.push_back(column.name);
  }
  refuse({file_, 1}, "no header row names the columns {}", fmt::join(required, ", "));
}

void CsvTable::find_column(const CsvColumn& column, const Row& above) {
  std::vector<std::pair<std::size_t, Heading>> named;
  for (std::size_t i = 0; i < header_.cells.size(); ++i) {
    if (auto heading = heading_of(header_.cells[i], column)) named.emplace_back(i, std::move(*heading));
  }
  const auto is_plain = [](const auto& entry) { return entry.second.is_plain; };
  if (std::ranges::any_of(named, is_plain)) std::erase_if(named, std::not_fn(is_plain));
  if (named.empty()) return;
  if (named.size() > 1) refuse(header_place(), "two columns are named '{}'", column.name);
  const std::size_t index = named[0].first;
  const std::string& stated = named[0].second.unit;
  const Unit* unit = find_unit(column.units, stated);
  if (stated.empty() && above.cells.size() > std::max<std::size_t>(1, index))
    unit = find_unit(column.units, without_brackets(lower_case(above.cells[index])));  // as FDS writes them
  if (unit == nullptr && !stated.empty() && !column.units.empty()) {
    std::vector<std::string_view> known;
    for (const Unit& each : column.units) known.push_back(each.name);
    refuse(header_place(), "column '{}' has a unit that Throng cannot convert; it reads {}", header_.cells[index],
           fmt::join(known, ", "));
  }
  found_[column.name] = {index, unit != nullptr ? std::optional(*unit) : std::nullopt};
}

void CsvTable::warn_of_other_columns(Warnings& warnings) const {
  constexpr std::array labels{"id", "fid", "index", "name", "label", "note", "notes", "comment"};
  Tally others;
  for (std::size_t i = 0; i < header_.cells.size(); ++i) {
    const std::string& name = header_.cells[i];
    const bool is_label = std::ranges::count(labels, lower_case(name)) > 0 || (i == 0 && name.empty());
    if (is_label || std::ranges::any_of(found_, [&](const auto& entry) { return entry.second.index == i; })) continue;
    if (std::ranges::any_of(rows_, [&](const Row& row) { return !row.cells[i].empty(); }))
      others.add(name.empty() ? fmt::format("column {}", i + 1) : fmt::format("'{}'", name));
  }
  others.warn(warnings, header_place(), "columns that are not read");
}

const std::string& CsvTable::text(const Row& row, std::string_view column) const {
  const std::string& cell = row.cells[found_.find(column)->second.index];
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

bool looks_grouped(std::string_view number, char mark) {
  if (number.starts_with('-')) number.remove_prefix(1);
  const std::size_t at = number.find(mark);
  return at >= 1 && at <= 3 && number.size() == at + 4 && number[0] != '0';
}

std::string csv_field(std::string_view text) {
  const bool is_formula = !text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos;
  std::string field = fmt::format("{}{}", is_formula ? "'" : "", text);
  if (field.find_first_of(",;\"\n\r\t") == std::string::npos) return field;
  return fmt::format("\"{}\"", replace_all(field, "\"", "\"\""));
}

}  // namespace throng
