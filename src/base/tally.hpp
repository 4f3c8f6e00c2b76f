#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "base/error.hpp"

namespace throng {

/// Counts the parts of an input that share a fate, for one warning that names the first few.
class Tally {
 public:
  void add(std::string which) {
    if (++count_ <= most_named) named_.push_back(std::move(which));
  }
  /// Says "WHAT (7): a, b, c, d, e, ...", if there are any.
  void warn(Warnings& warnings, const Place& place, std::string_view what) const {
    if (count_ == 0) return;
    warnings.push_back(place.says(
        fmt::format("{} ({}): {}{}", what, count_, fmt::join(named_, ", "), count_ > most_named ? ", ..." : "")));
  }

 private:
  static constexpr std::size_t most_named = 5;

  std::size_t count_ = 0;
  std::vector<std::string> named_;
};

}  // namespace throng
