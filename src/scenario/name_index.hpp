#pragma once

#include <unordered_map>

#include "scenario/section.hpp"

namespace throng {

/// Finds things by name, however many there are. They are numbered in the order in which they are added.
class NameIndex {
 public:
  template <class Named>
  void add(const std::vector<Named>& things) {
    for (const Named& thing : things) add(thing.name);
  }
  /// False if the name was taken.
  bool add(const std::string& name) {
    names_.push_back(name);
    return indices_.emplace(name, static_cast<int>(names_.size()) - 1).second;
  }
  /// Refuses an unknown name, with a suggestion.
  int find(const std::string& name, std::string_view what, const Place& place) const {
    const auto found = indices_.find(name);
    return found != indices_.end() ? found->second : index_of_word(name, names_, what, place);
  }

 private:
  Keys names_;
  std::unordered_map<std::string, int> indices_;
};

}  // namespace throng
