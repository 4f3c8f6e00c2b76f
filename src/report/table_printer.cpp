#include "report/table_printer.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace throng {
namespace {

std::size_t letters_in(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](unsigned char byte) { return (byte & 0xC0U) != 0x80; });
}

}  // namespace

void TablePrinter::add(std::vector<std::string> row) {
  constexpr std::size_t most_held = 1000;
  if (!widths_.empty()) return print(row);
  held_.push_back(std::move(row));
  if (held_.size() > most_held) finish();
}

void TablePrinter::finish() {
  constexpr std::size_t widest = 60;
  if (!widths_.empty()) return;
  widths_.resize(held_[0].size());
  for (const auto& row : held_) {
    for (std::size_t i = 0; i < row.size(); ++i)
      widths_[i] = std::max(widths_[i], std::min(widest, letters_in(row[i])));
  }
  std::vector<std::string> rule;
  for (const std::size_t width : widths_) rule.emplace_back(width, '-');
  held_.insert(held_.begin() + 1, rule);
  for (const auto& row : held_) print(row);
}

void TablePrinter::print(const std::vector<std::string>& row) const {
  std::string line;
  for (std::size_t i = 0; i < row.size(); ++i)
    line.append(row[i]).append(2 + widths_[i] - std::min(widths_[i], letters_in(row[i])), ' ');
  line.erase(line.find_last_not_of(' ') + 1);
  fmt::print("{}\n", line);
}

}  // namespace throng
