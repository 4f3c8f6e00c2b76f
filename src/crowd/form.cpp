#include "crowd/revision.hpp"

namespace throng {

void form(Revision& revision) {
  const std::size_t old_crowds = revision.crowds.size();
  for (std::size_t i = revision.members.size(); i < revision.people.size(); ++i) {
    Person& person = revision.people[i];
    if (person.was_in != no_crowd || person.crowd != no_crowd) continue;
    const Walker& walker = revision.walker(i);
    const bool is_waiting = walker.civilian.start > revision.world.clock.now();
    if (!is_restful(revision, person.position, walker.velocity, is_waiting ? Vec2{} : walker.heading, true)) continue;
    std::size_t kind = old_crowds;
    while (kind < revision.crowds.size() &&
           (revision.crowds[kind].intent != walker.intent || revision.crowds[kind].is_waiting() != is_waiting))
      ++kind;
    if (kind == revision.crowds.size())
      revision.add_crowd({.intent = walker.intent,
                          .waits_until = is_waiting ? walker.civilian.start : 0,
                          .grain = revision.coarsest()});
    person.crowd = static_cast<int>(kind);
  }
  revision.regroup();
}

}  // namespace throng
