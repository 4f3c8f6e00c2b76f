#include "world/escalators.hpp"

namespace throng {
namespace {

/// From further off, nobody gets there within a cycle.
constexpr float reach = 1.5F;  // m

}  // namespace

Escalators::Escalators(const Scenario& scenario, const Site& site, const Gates& gates, const Routes& routes)
    : storeys_(site.storeys()), gates_(gates), routes_(routes) {
  const Levels& levels = scenario.levels;
  std::vector<Box> boxes;
  for (int i = 0; i < std::ssize(levels.all); ++i) {
    if (levels[i].kind != Level::Kind::escalator) continue;
    const Mouth& mouth = levels[i].belt_speed > 0 ? levels[i].foot : levels[i].head;
    constexpr double just_before = 0.02;  // m
    const Vec2 outside = storeys_.laid(mouth.middle() - mouth.inwards() * just_before, i);
    const int seam = storeys_.seam_at(outside);
    if (seam < 0) refuse(levels[i].place, "there is no room to step onto '{}'", levels[i].name);
    const Vec2 shift = storeys_.shift_of(seam);
    const Entry& entry =
        entries_.emplace_back(Entry{i, storeys_.laid(mouth.from, i) + shift, storeys_.laid(mouth.to, i) + shift,
                                    site.mesh().locate_near(outside + shift)});
    boxes.push_back(Box::of(std::array{to_point(entry.from), to_point(entry.to)}).grown(reach));
  }
  grid_ = BoxGrid(std::move(boxes));
  credits_.assign(entries_.size(), 1);
}

void Escalators::apply(std::uint32_t civilian, Vec2 position, Vec2 heading, const Intent& intent) const {
  const auto file = [&](std::size_t entry, float distance) {
    const std::scoped_lock lock(filing_);
    applications_.push_back({entry, distance, civilian});
  };
  if (const int level = storeys_.find(position).level; storeys_.levels()[level].kind == Level::Kind::escalator) {
    if (lets_on(level, civilian))
      file(std::ranges::lower_bound(entries_, level, {}, &Entry::level) - entries_.begin(), -1);
    return;
  }
  if (!routes_.plan(intent).itinerary.mobility.takes_stairs) return;
  grid_.for_each_overlapping({to_point(position), to_point(position)}, [&](std::size_t i) {
    const Entry& entry = entries_[i];
    const Vec2 inwards = left_of(unit(entry.to - entry.from));
    const float distance = length(nearest_on_segment(position, entry.from, entry.to) - position);
    if (gates_.is_stopped(entry.level) || distance > reach || dot(position - entry.from, inwards) > 0) return;
    const bool is_lost = intent.route == Intent::lost || !entry.before;
    if (dot(is_lost ? heading : routes_.direction(intent.route, entry.before), inwards) <= 0) return;
    // Someone who is making for the flight beside it would only hold up the next.
    const Vec2 ahead = position + heading * (distance + 0.1F);
    const float off_course = length(nearest_on_segment(ahead, entry.from, entry.to) - ahead);
    file(i, distance + 2 * off_course);
  });
}

void Escalators::settle(double seconds) {
  /// Someone in a tight queue may be slow to use a pass. It makes up for that much, but not for running empty.
  constexpr double most_made_up = 2;  // s
  if (!are_any()) return;
  std::ranges::sort(applications_, {}, [](const Application& one) {
    const auto& [place, distance, civilian] = one;
    return std::tuple(place, distance, civilian);
  });
  passes_.clear();
  auto next = applications_.begin();
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const double capacity = storeys_.levels()[entries_[i].level].capacity;
    double& credit = credits_[i];
    for (; next != applications_.end() && next->entry == i && next->distance < 0; ++next) credit -= 1;
    const auto end = std::find_if(next, applications_.end(), [&](const Application& a) { return a.entry != i; });
    credit = std::min(credit + capacity * seconds, 1 + capacity * (next == end ? 0 : most_made_up));
    for (int given = 1; next != end; ++next, ++given) {
      if (given <= credit + 1e-9) passes_.push_back({entries_[i].level, next->civilian});
    }
  }
  std::sort(passes_.begin(), passes_.end());
  applications_.clear();
}

}  // namespace throng
