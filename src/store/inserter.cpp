#include "store/inserter.hpp"

#include <fmt/format.h>

#include "store/database.hpp"

namespace throng {

Inserter::Inserter(SQLite::Database& database, const std::string& table)
    : columns_(SQLite::Statement(database, "SELECT * FROM " + table).getColumnCount()) {
  constexpr std::size_t rows_at_once = 48;
  cells_.resize(columns_ * rows_at_once);
  const std::string row = fmt::format("({})", fmt::join(std::vector<char>(columns_, '?'), ","));
  // OR FAIL spares SQLite a journal for each statement. Any failure abandons the whole transaction.
  const std::string start = fmt::format("INSERT OR FAIL INTO {} VALUES ", table);
  one_ = std::make_unique<SQLite::Statement>(database, start + row);
  many_ = std::make_unique<SQLite::Statement>(
      database, fmt::format("{}{}", start, fmt::join(std::vector(rows_at_once, row), ",")));
}

Inserter::Inserter(SQLite::Database& database, const std::string& sql, std::size_t parameters)
    : columns_(parameters), cells_(parameters), many_(std::make_unique<SQLite::Statement>(database, sql)) {}

Inserter::~Inserter() = default;

void Inserter::write(SQLite::Statement& statement, std::size_t first, std::size_t count) {
  for (int parameter = 1; parameter <= static_cast<int>(count); ++parameter) {
    const Value& cell = cells_[first + parameter - 1];
    switch (cell.type) {
      case Value::Type::null: statement.bind(parameter); break;
      case Value::Type::integer: statement.bind(parameter, cell.integer); break;
      case Value::Type::real: statement.bind(parameter, cell.real); break;
      case Value::Type::text: statement.bindNoCopy(parameter, cell.text); break;
      case Value::Type::blob:
        statement.bindNoCopy(parameter, static_cast<const void*>(cell.text.data()), static_cast<int>(cell.text.size()));
        break;
    }
  }
  statement.exec();
  statement.reset();
}

void Inserter::flush() {
  for (std::size_t first = 0; first < used_; first += columns_) write(*one_, first, columns_);
  used_ = 0;
}

}  // namespace throng
