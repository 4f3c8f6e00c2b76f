#include "scenario/repeats.hpp"

#include <algorithm>
#include <set>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "scenario/section.hpp"

namespace throng {
namespace {

constexpr Range floor_numbers{-1000, 1000};

Setting* child_of(Setting& table, std::string_view key) {
  const auto found = std::ranges::find(table.children, key, &Setting::key);
  return found == table.children.end() ? nullptr : &*found;
}

bool names_levels(std::string_view key) { return key.ends_with("level") || key.ends_with("levels") || key == "to"; }

class Repeater {
 public:
  /// Levels come first, since the other entries refer to them.
  void expand(Setting& list) {
    std::vector<Setting> entries;
    for (Setting& entry : list.children) {
      if (child_of(entry, "repeat") != nullptr) {
        repeat(entry, list.key, entries);
      } else {
        entries.push_back(std::move(entry));
      }
      if (entries.size() > limits::entries) refuse(list.place, "more than {} of [[{}]]", limits::entries, list.key);
    }
    list.children = std::move(entries);
    if (list.key != "level") return;
    for (Setting& level : list.children) {
      if (const Setting* name = child_of(level, "name")) levels_.insert(name->text);
    }
  }

 private:
  void repeat(Setting& entry, std::string_view kind, std::vector<Setting>& entries) const {
    const Setting repeat = *child_of(entry, "repeat");
    if (repeat.kind != Setting::Kind::table) refuse(repeat.place, "'repeat' must be like {{ from = 1, to = 9 }}");
    const Section range(repeat, "'repeat'", kind == "level" ? Keys{"from", "to", "height"} : Keys{"from", "to"});
    const std::int64_t first = range.integer("from", floor_numbers);
    const std::int64_t last = range.integer("to", {static_cast<double>(first), floor_numbers.max});
    const double height = kind == "level" ? range.number("height", {0.01, 100}) : 0;
    std::erase_if(entry.children, [](const Setting& child) { return child.key == "repeat"; });
    for (std::int64_t n = first; n <= last; ++n) {
      Setting& copy = entries.emplace_back(entry);
      fill_in(copy, "", n);
      if (Setting* elevation = child_of(copy, "elevation"))
        elevation->number += height * static_cast<double>(n - first);
    }
  }

  void fill_in(Setting& setting, std::string_view key, std::int64_t n) const {
    for (Setting& child : setting.children) fill_in(child, child.key.empty() ? key : child.key, n);
    for (const auto& [mark, number] : {std::pair{"{n}", n}, {"{n-1}", n - 1}, {"{n+1}", n + 1}}) {
      if (setting.text.find(mark) == std::string::npos) continue;
      setting.text = replace_all(setting.text, mark, std::to_string(number));
      if (number == 0 && names_levels(key) && !levels_.contains(setting.text)) setting.text = "ground";
    }
  }

  std::set<std::string> levels_;
};

}  // namespace

void expand_repeats(Setting& root) {
  Repeater repeater;
  for (const bool are_levels : {true, false}) {
    for (Setting& list : root.children) {
      if (list.kind == Setting::Kind::array && (list.key == "level") == are_levels) repeater.expand(list);
    }
  }
}

}  // namespace throng
