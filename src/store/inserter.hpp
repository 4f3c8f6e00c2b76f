#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace SQLite {
class Database;
class Statement;
}  // namespace SQLite

namespace throng {

struct Blob {
  std::string_view bytes;
};

/// Runs one statement for many rows of values, which must be in the order of its parameters.
class Inserter {
 public:
  /// Appends to a table, many rows to a statement.
  Inserter(SQLite::Database& database, const std::string& table);
  /// Runs `sql` once for each row.
  Inserter(SQLite::Database& database, const std::string& sql, std::size_t parameters);
  ~Inserter();
  Inserter(const Inserter&) = delete;
  Inserter& operator=(const Inserter&) = delete;

  template <class... Values>
  void add(const Values&... values) {
    (put(values), ...);
    if (used_ == cells_.size()) write(*many_, 0, std::exchange(used_, 0));
  }
  void flush();

 private:
  struct Value {
    enum class Type { null, integer, real, text, blob } type = Type::null;
    std::int64_t integer = 0;
    double real = 0;
    std::string text;
  };

  template <class T>
  void put(const T& value) {
    Value& cell = cells_[used_++];
    if constexpr (std::is_same_v<T, std::nullopt_t>) {
      cell.type = Value::Type::null;
    } else if constexpr (std::is_floating_point_v<T>) {
      cell.type = Value::Type::real;
      cell.real = value;
    } else if constexpr (std::is_integral_v<T>) {
      cell.type = Value::Type::integer;
      cell.integer = static_cast<std::int64_t>(value);
    } else if constexpr (std::is_same_v<T, Blob>) {
      cell.type = Value::Type::blob;
      cell.text = value.bytes;
    } else {
      cell.type = Value::Type::text;
      cell.text = value;
    }
  }
  template <class T>
  void put(const std::optional<T>& value) {
    value ? put(*value) : put(std::nullopt);
  }
  void write(SQLite::Statement& statement, std::size_t first, std::size_t count);

  std::size_t columns_;
  std::vector<Value> cells_;
  std::size_t used_ = 0;
  std::unique_ptr<SQLite::Statement> one_;
  std::unique_ptr<SQLite::Statement> many_;
};

/// For an INTEGER PRIMARY KEY: one more than the highest. SQLite appends such a row without a search.
constexpr std::nullopt_t next_id = std::nullopt;

/// Rounds to three decimals, so that a float reads well in SQL.
inline double tidy(double value) { return std::nearbyint(value * 1000) / 1000; }

}  // namespace throng
