#include "report/rows.hpp"

#include <fmt/format.h>

#include "base/csv.hpp"
#include "report/table_printer.hpp"

namespace throng {
namespace {

using Json = nlohmann::ordered_json;

std::string value_as_text(const SQLite::Column& value) {
  if (value.isFloat()) return fmt::to_string(value.getDouble());
  if (!value.isBlob()) return value.getString();
  const auto* bytes = static_cast<const unsigned char*>(value.getBlob());
  return fmt::format("{:02x}", fmt::join(bytes, bytes + value.getBytes(), ""));
}

void print_table(SQLite::Statement& rows) {
  std::vector<std::string> cells(rows.getColumnCount());
  for (int i = 0; i < rows.getColumnCount(); ++i) cells[i] = rows.getColumnName(i);
  TablePrinter table(cells);
  while (rows.executeStep()) {
    for (int i = 0; i < rows.getColumnCount(); ++i) cells[i] = value_as_text(rows.getColumn(i));
    table.add(cells);
  }
  table.finish();
}

}  // namespace

std::string dump(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

Json value_as_json(const SQLite::Column& value) {
  if (value.isNull()) return nullptr;
  if (value.isInteger()) return value.getInt64();
  if (value.isFloat()) return value.getDouble();
  return value_as_text(value);
}

Json row_as_json(SQLite::Statement& row) {
  Json object = Json::object();
  for (int i = 0; i < row.getColumnCount(); ++i) {
    std::string name = row.getColumnName(i);
    if (object.contains(name)) name += fmt::format(":{}", i + 1);
    object[name] = value_as_json(row.getColumn(i));
  }
  return object;
}

Json rows_as_json(SQLite::Statement& rows) {
  Json all = Json::array();
  while (rows.executeStep()) all.push_back(row_as_json(rows));
  return all;
}

std::string csv_header(SQLite::Statement& rows) {
  std::string line;
  for (int i = 0; i < rows.getColumnCount(); ++i)
    line.append(i > 0 ? "," : "").append(csv_field(rows.getColumnName(i)));
  return line + '\n';
}

std::string csv_row(SQLite::Statement& row) {
  std::string line;
  for (int i = 0; i < row.getColumnCount(); ++i) {
    const SQLite::Column value = row.getColumn(i);
    line.append(i > 0 ? "," : "").append(value.isText() ? csv_field(value.getString()) : value_as_text(value));
  }
  return line + '\n';
}

void print_rows(SQLite::Statement& rows, const std::string& format) {
  if (format == "table") return print_table(rows);
  const bool is_csv = format == "csv";
  fmt::print("{}", is_csv ? csv_header(rows) : "[");
  for (const char* separator = ""; rows.executeStep(); separator = ",\n ")
    fmt::print("{}", is_csv ? csv_row(rows) : separator + dump(row_as_json(rows)));
  if (!is_csv) fmt::print("]\n");
}

}  // namespace throng
