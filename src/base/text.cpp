#include "base/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <map>
#include <numeric>

namespace throng {
namespace {

using namespace std::string_view_literals;

struct Conversion {
  std::string text;
  bool whole;
};

Conversion to_utf8(std::string_view bytes, const char* encoding) {
  std::string input(bytes);
  std::string output(bytes.size() * 3, '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::runtime_error(fmt::format("this system cannot read {}", encoding));
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  output.resize(output.size() - room);
  return {output, unread == 0};
}

/// Keeps what is UTF-8, so that one pasted byte does not spoil the rest, and reads other bytes as Windows-1252.
Conversion mend_utf8(std::string_view bytes) {
  std::map<std::string_view, Conversion> known;
  const auto converted = [&](std::string_view letter, const char* encoding) -> const Conversion& {
    const auto found = known.find(letter);
    return found != known.end() ? found->second : known[letter] = to_utf8(letter, encoding);
  };
  std::string text;
  while (!bytes.empty()) {
    std::string_view letter = bytes.substr(0, std::max(1, std::countl_one(static_cast<unsigned char>(bytes[0]))));
    if (letter.size() > 1 && converted(letter, "UTF-8").whole) {
      text += letter;
    } else {
      letter = letter.substr(0, 1);
      const Conversion& legacy = converted(letter, "WINDOWS-1252");
      if (!legacy.whole) return {text, false};
      text += legacy.text;
    }
    bytes.remove_prefix(letter.size());
  }
  return {text, true};
}

const char* encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return "UTF-8";
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t best = std::min({row[j] + 1, row[j + 1] + 1, diagonal + (letter == b[j] ? 0 : 1)});
      diagonal = std::exchange(row[j + 1], best);
    }
  }
  return row.back();
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& file, Warnings& warnings) {
  const char* encoding = encoding_of(bytes);
  Conversion result = to_utf8(bytes, encoding);
  if (!result.whole && encoding == "UTF-8"sv) {
    warnings.push_back(Place{file, line_at(result.text, result.text.size())}.says(
        "not UTF-8, so read as Windows-1252; if names look wrong, save the file as UTF-8"));
    result = mend_utf8(bytes);
  }
  const std::size_t readable = std::min(result.text.size(), result.text.find('\0'));
  if (!result.whole || readable < result.text.size()) {
    refuse({file, line_at(result.text, readable)},
           "this is not text in an encoding that Throng reads; save it as UTF-8");
  }
  std::string text = replace_all(replace_all(std::move(result.text), "\r\r\n", "\n"), "\r\n", "\n");
  std::replace(text.begin(), text.end(), '\r', '\n');
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  return replace_all(std::move(text), "\xEF\xBB\xBF", "");
}

std::string_view trim(std::string_view text) {
  constexpr std::array blanks{" "sv, "\t"sv, "\n"sv, "\r"sv, "\xC2\xA0"sv, "\xE2\x80\x8B"sv, "\xE2\x80\xAF"sv};
  for (std::size_t before = std::string_view::npos; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::string replaced;
  std::size_t done = 0;
  for (std::size_t found = text.find(from); found != std::string::npos; found = text.find(from, done)) {
    replaced.append(text, done, found - done).append(to);
    done = found + from.size();
  }
  if (done == 0) return text;
  return replaced.append(text, done);
}

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

int line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n'));
}

std::string suggestion(std::string_view word, const std::vector<std::string>& choices) {
  if (choices.empty()) return "";
  const auto distance = [lower = lower_case(word)](const std::string& choice) {
    return edit_distance(lower, lower_case(choice));
  };
  const std::string& nearest = *std::min_element(
      choices.begin(), choices.end(), [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  if (distance(nearest) <= std::max<std::size_t>(2, word.size() / 3))
    return fmt::format("; did you mean '{}'?", nearest);
  constexpr std::size_t most_listed = 40;
  if (choices.size() > most_listed)
    return fmt::format("; the nearest of the {} choices is '{}'", choices.size(), nearest);
  return fmt::format("; the choices are {}", fmt::join(choices, ", "));
}

}  // namespace throng
