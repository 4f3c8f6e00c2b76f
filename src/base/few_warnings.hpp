#pragma once

#include "base/error.hpp"

namespace throng {

/// Warnings of one kind. The first few are given whole and the rest are counted, so that none drowns in thousands.
class FewWarnings {
 public:
  /// `others` completes "and 12 more ...".
  explicit FewWarnings(std::string others) : others_(std::move(others)) {}

  template <class... Arguments>
  void add(const Place& place, fmt::format_string<Arguments...> text, Arguments&&... arguments) {
    constexpr std::size_t most_given = 5;
    if (given_.size() < most_given) {
      given_.push_back(place.says(fmt::format(text, std::forward<Arguments>(arguments)...)));
    } else if (left_out_++ == 0) {
      first_left_out_ = place;
    }
  }
  void append_to(Warnings& warnings) const {
    warnings.insert(warnings.end(), given_.begin(), given_.end());
    if (left_out_ > 0) warnings.push_back(first_left_out_.says(fmt::format("and {} more {}", left_out_, others_)));
  }

 private:
  std::string others_;
  Warnings given_;
  std::size_t left_out_ = 0;
  Place first_left_out_;
};

}  // namespace throng
