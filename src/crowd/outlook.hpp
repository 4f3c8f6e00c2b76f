#pragma once

#include "base/vec2.hpp"

namespace throng {

/// The way that someone wants to go and the density that they feel, or the mean of these over several people.
struct Outlook {
  Vec2 heading;
  float density = 0;

  /// 1 if they all head one way.
  float agreement() const { return length(heading); }
};

/// Zero for nobody.
template <class People, class OutlookOf>
Outlook mean_outlook_of(const People& people, OutlookOf&& outlook_of) {
  Outlook sum;
  for (const auto& person : people) {
    const Outlook own = outlook_of(person);
    sum = {sum.heading + own.heading, sum.density + own.density};
  }
  const float count = std::max(1.0F, static_cast<float>(people.size()));
  return {sum.heading / count, sum.density / count};
}

}  // namespace throng
