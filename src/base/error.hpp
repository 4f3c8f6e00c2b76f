#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace throng {

/// Where in the user's input something stands. Line 0 means the whole file.
struct Place {
  std::string file;
  int line = 0;

  std::string says(const std::string& what) const {
    return line > 0 ? fmt::format("{}:{}: {}", file, line, what) : fmt::format("{}: {}", file, what);
  }
};

/// Bad input or usage: exit status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <class... Arguments>
[[noreturn]] void refuse(const Place& place, fmt::format_string<Arguments...> cause, Arguments&&... arguments) {
  throw InputError(place.says(fmt::format(cause, std::forward<Arguments>(arguments)...)));
}

using Warnings = std::vector<std::string>;

}  // namespace throng
