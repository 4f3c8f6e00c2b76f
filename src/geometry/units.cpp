#include "geometry/units.hpp"

#include "base/text.hpp"

namespace throng {
namespace {

constexpr double foot = 0.3048;
constexpr double inch = 0.0254;

struct Term {
  double value;
  /// The metres in its unit, or 0 if it has none.
  double unit;
};

/// Takes a number and its unit off the front of the text.
std::optional<Term> take_term(std::string_view& text) {
  const auto take = [&](std::size_t letters) {
    const std::string_view taken = text.substr(0, letters);
    text.remove_prefix(taken.size());
    return trim(taken);
  };
  const std::string_view number = take(text.find_first_not_of("+-0123456789.,"));
  const std::string_view name = take(text.find_first_of("0123456789"));
  const auto value = parse_number(replace_all(std::string(number), ",", "."));
  if (!value || looks_grouped(number, ',')) return std::nullopt;
  if (name.empty()) return Term{*value, 0};
  const Unit* unit = find_unit(length_units(), name);
  return unit != nullptr ? std::optional(Term{*value, unit->factor}) : std::nullopt;
}

}  // namespace

const std::vector<Unit>& length_units() {
  static const std::vector<Unit> units{
      {"m", 1},         {"cm", 0.01},        {"mm", 0.001}, {"km", 1000},  {"ft", foot}, {"in", inch},
      {"yd", 3 * foot}, {"mi", 5280 * foot}, {"metre", 1},  {"metres", 1}, {"meter", 1}, {"meters", 1},
      {"foot", foot},   {"feet", foot},      {"'", foot},   {"′", foot},   {"’", foot},  {"inch", inch},
      {"inches", inch}, {"\"", inch},        {"''", inch},  {"″", inch},   {"”", inch}};
  return units;
}

std::optional<double> parse_length(std::string_view text) {
  if (const auto plain = parse_number(text)) return plain;
  const std::string lower = lower_case(trim(text));
  std::string_view rest = lower;
  const auto first = take_term(rest);
  if (!first) return std::nullopt;
  if (rest.empty()) return first->value * (first->unit > 0 ? first->unit : 1);
  const auto inches = take_term(rest);
  if (first->unit != foot || first->value < 0 || !inches || (inches->unit != inch && inches->unit != 0) ||
      !rest.empty())
    return std::nullopt;
  return first->value * foot + inches->value * inch;
}

}  // namespace throng
