#include "crowd/pace.hpp"
#include "crowd/revision.hpp"

namespace throng {
namespace {

/// Crowds then tile the ground as the cells of their centres do, and stay round however the flow shears them.
void take_from_neighbours(Revision& revision, int number) {
  constexpr float loyalty = 0.6F;  // m past the midway line; or people would change back and forth
  const Group& group = revision.groups[number];
  static thread_local std::vector<float> x, y, deepest;
  static thread_local std::vector<int> taker;
  const std::size_t count = group.people.size();
  x.resize(count);
  y.resize(count);
  deepest.assign(count, loyalty);
  taker.assign(count, number);
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2 offset = revision.people[group.people[i]].position - group.centre;
    x[i] = offset.x;
    y[i] = offset.y;
  }
  for (const int other : group.neighbours) {
    const Vec2 apart = revision.groups[other].centre - group.centre;
    const Vec2 way = unit(apart);
    const float midway = length(apart) / 2;
    for (std::size_t i = 0; i < count; ++i) {
      const float depth = x[i] * way.x + y[i] * way.y - midway;
      taker[i] = depth > deepest[i] ? other : taker[i];
      deepest[i] = std::max(depth, deepest[i]);
    }
  }
  for (std::size_t i = 0; i < count; ++i) revision.people[group.people[i]].crowd = taker[i];
  for (const int other : group.neighbours) {
    const auto taken = static_cast<int>(std::ranges::count(taker, other));
    revision.book.tally.taken_from_smaller += taken;
    if (taken > 0) revision.book.log("take", revision.crowds[other].id, revision.crowds[number].id, taken);
  }
}

int nearest_crowd(const Revision& revision, const Walker& walker, Vec2 position) {
  constexpr float elbow_room = 1;  // m
  const bool is_waiting = walker.civilian.start > revision.world.clock.now();
  int nearest = no_crowd;
  float least = square(revision.coarsest());
  for (int i = 0; i < std::ssize(revision.groups); ++i) {
    const Group& group = revision.groups[i];
    const float distance = length_squared(group.centre - position);
    if (distance >= least || group.people.empty() || distance > square(0.75F * std::sqrt(group.area) + elbow_room))
      continue;
    if (revision.crowds[i].intent != walker.intent || revision.crowds[i].is_waiting() != is_waiting) continue;
    nearest = i;
    least = distance;
  }
  return nearest;
}

}  // namespace

void join(Revision& revision) {
  for (int i = 0; i < std::ssize(revision.groups); ++i) {
    if (!revision.crowds[i].is_waiting()) take_from_neighbours(revision, i);
  }
  for (std::size_t i = revision.members.size(); i < revision.people.size(); ++i) {
    Person& person = revision.people[i];
    if (person.was_in != no_crowd) continue;
    const Walker& walker = revision.walker(i);
    const int nearest = nearest_crowd(revision, walker, person.position);
    if (nearest == no_crowd) continue;
    const Crowd& crowd = revision.crowds[nearest];
    if (OwnPace(crowd, revision.world.scenario.model.profile).is_too_slow(walker.civilian)) continue;
    if (is_restful(revision, person.position, crowd.flow.origin, crowd.is_waiting() ? Vec2{} : walker.heading, true) &&
        revision.world.site.edges().in_sight(person.position, revision.groups[nearest].centre))
      person.crowd = nearest;
  }
}

}  // namespace throng
