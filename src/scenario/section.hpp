#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/distribution.hpp"
#include "scenario/document.hpp"

namespace throng {

using Keys = std::vector<std::string>;

struct Range {
  double min;
  double max;
};

/// Typed, checked access to one table of a scenario. Every error names the line.
class Section {
 public:
  /// Refuses any key that is not listed.
  Section(const Setting& table, std::string title, const Keys& keys);
  /// The top level of a scenario file.
  explicit Section(const Document& document);

  /// Empty if the file has no such table.
  Section table(std::string_view key, const Keys& keys) const;
  std::vector<Section> entries(std::string_view key, const Keys& keys) const;

  bool has(std::string_view key) const { return find(key) != nullptr; }
  const Place& place() const { return table_->place; }
  const Place& place(std::string_view key) const { return has(key) ? find(key)->place : place(); }
  /// Which of these keys is given. Refuses two, and refuses none if one is required.
  std::string one_of(const Keys& keys, bool required) const;

  /// Without a fallback, the key is required.
  double number(std::string_view key, Range range, std::optional<double> fallback = {}) const;
  std::int64_t integer(std::string_view key, Range range, std::optional<std::int64_t> fallback = {}) const;
  std::string text(std::string_view key, const std::optional<std::string>& fallback = {}) const;
  bool flag(std::string_view key, bool fallback) const;
  /// The index of the chosen word. The first is the default.
  int choice(std::string_view key, const Keys& words) const;
  /// A single value counts as a list of one.
  std::vector<double> numbers(std::string_view key, Range range) const;
  std::vector<const Setting*> texts(std::string_view key) const;
  Distribution distribution(std::string_view key, Range range, const Distribution& fallback) const;

 private:
  const Setting* find(std::string_view key) const;
  const Setting& require(std::string_view key) const;
  std::vector<const Setting*> items(std::string_view key) const;

  const Setting* table_;
  std::string title_;
};

/// The index of a word in a list. Refuses other words, with a suggestion.
int index_of_word(const std::string& word, const Keys& words, std::string_view what, const Place& place);

}  // namespace throng
