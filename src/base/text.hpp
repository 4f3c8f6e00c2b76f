#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace throng {

/// A file's bytes as UTF-8 with "\n" line ends. Reads byte-order marks, UTF-16 and UTF-32. What is not Unicode is
/// taken as Windows-1252, with a warning.
std::string decode_text(std::string_view bytes, const std::string& file, Warnings& warnings);

/// Also removes no-break and zero-width spaces.
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
/// Nothing unless the whole text is one finite number.
std::optional<double> parse_number(std::string_view text);
/// The line, from 1, that holds this offset.
int line_at(std::string_view text, std::size_t offset);
/// "; did you mean 'x'?" if a choice is near the word, otherwise the list of choices.
std::string suggestion(std::string_view word, const std::vector<std::string>& choices);

}  // namespace throng
