#pragma once

#include <cstdio>
#include <nlohmann/json.hpp>
#include <string>

#include "store/database.hpp"

/// The rows of a query, as text.
namespace throng {

/// Compact, with bytes that are not UTF-8 replaced.
std::string dump(const nlohmann::ordered_json& json);
nlohmann::ordered_json value_as_json(const SQLite::Column& value);
/// The current row, as an object.
nlohmann::ordered_json row_as_json(SQLite::Statement& row);
nlohmann::ordered_json rows_as_json(SQLite::Statement& rows);
std::string csv_header(SQLite::Statement& rows);
std::string csv_row(SQLite::Statement& row);
/// Streams to standard output as "table", "csv" or "json".
void print_rows(SQLite::Statement& rows, const std::string& format);

}  // namespace throng
