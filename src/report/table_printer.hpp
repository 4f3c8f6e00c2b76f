#pragma once

#include <string>
#include <vector>

namespace throng {

/// Aligned columns on standard output. Widths come from the first rows, so that a long result streams.
class TablePrinter {
 public:
  explicit TablePrinter(std::vector<std::string> header) : held_{std::move(header)} {}

  void add(std::vector<std::string> row);
  void finish();

 private:
  void print(const std::vector<std::string>& row) const;

  std::vector<std::vector<std::string>> held_;
  std::vector<std::size_t> widths_;
};

}  // namespace throng
