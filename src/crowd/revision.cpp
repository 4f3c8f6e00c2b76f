#include "crowd/revision.hpp"

namespace throng {

namespace {

/// How many turns it is to the next that at least as many crowds share: 1, 2, 1, 4, 1, 2, 1, 8 and so on.
float turns_to_next(const Clock& clock) {
  const std::int64_t turn = clock.cycle() / clock.cycles_in(rules::revision_interval);
  return static_cast<float>(turn & -turn);
}

}  // namespace

bool is_pressed(const Crowd& crowd, int walkers_near, const Clock& clock) {
  constexpr float loose = 2.7F;  // persons/m2
  constexpr float share = 0.1F;
  return static_cast<float>(walkers_near) * turns_to_next(clock) >
         (crowd.density < loose ? share * static_cast<float>(crowd.size()) : 0);
}

bool is_worn(const Crowd& crowd, const Tolerance& tolerance, const Clock& clock) {
  const float wait = turns_to_next(clock) * rules::revision_interval;
  return crowd.is_squeezed || crowd.wear * (1 + wait / std::max(crowd.age, rules::revision_interval)) >
                                  tolerance.most_wear * crowd.grain / tolerance.crowd_size;
}

void revise(Revision& revision) {
  gather(revision);
  if (revision.people.empty()) return;
  ease(revision);
  part(revision);
  merge(revision);
  join(revision);
  form(revision);
  split(revision);
  cover(revision);
}

void gather(Revision& revision) {
  std::vector<Person>& people = revision.people;
  std::size_t count = 0;
  for (const Crowd& crowd : revision.crowds) count += crowd.dormant();
  revision.members.reserve(count);
  people.reserve(count + revision.crowds.size() * rules::cover_size + revision.free.size());
  const auto add = [&](Vec2 position, int crowd) {
    people.push_back({position, position, crowd, crowd});
    revision.box.include(position);
  };
  for (int i = 0; i < std::ssize(revision.crowds); ++i) {
    const Crowd& crowd = revision.crowds[i];
    revision.book.read_members(crowd.members, revision.members);
    for (std::size_t k = people.size(); k < revision.members.size(); ++k)
      add(crowd.frame(revision.members[k].place), i);
  }
  for (int i = 0; i < std::ssize(revision.crowds); ++i) {
    for (const Walker& agent : revision.crowds[i].cover) add(revision.walkers.emplace_back(agent).position, i);
  }
  for (Walker& walker : revision.free) {
    if (!may_sleep(walker, revision.world, revision.sleeping_density())) continue;
    add(revision.walkers.emplace_back(walker).position, no_crowd);
    walker.state = Walker::State::gone;
  }
  // A crowd whose boundary agents soon stray lies across a change in the flow, and must be finer to follow it.
  const float most_misfit = 1.5F * revision.tolerance.most_wear / rules::revision_interval;  // m/s
  for (Crowd& crowd : revision.crowds) {
    const float factor = crowd.misfit > most_misfit * crowd.age       ? 0.7F
                         : 2 * crowd.misfit < most_misfit * crowd.age ? 1.2F
                                                                      : 1;
    crowd.grain = std::clamp(crowd.grain * factor, revision.tolerance.crowd_size, revision.coarsest());
  }
  revision.groups.resize(revision.crowds.size());
  revision.book.tally.revisions += std::ssize(revision.crowds);
}

void Revision::regroup() {
  for (std::size_t i = 0; i < groups.size(); ++i) {
    groups[i].people.clear();
    groups[i].people.reserve(crowds[i].size() + crowds[i].size() / 8);
  }
  for (std::uint32_t i = 0; i < people.size(); ++i) {
    if (people[i].crowd != no_crowd) groups[people[i].crowd].people.push_back(i);
  }
  for (std::size_t i = 0; i < groups.size(); ++i) {
    Group& group = groups[i];
    if (group.people.empty()) continue;
    // Offsets, since a sum of positions would lose precision.
    const Vec2 first = people[group.people[0]].position;
    Vec2 sum;
    for (const std::uint32_t person : group.people) sum += people[person].position - first;
    const auto count = static_cast<float>(group.people.size());
    group.centre = first + sum / count;
    group.area = count / std::max(crowds[i].density, 0.1F);
  }
}

int Revision::add_crowd(const Crowd& like) {
  crowds.push_back({.intent = like.intent,
                    .waits_until = like.waits_until,
                    .grain = like.grain,
                    .heading = like.heading,
                    .density = like.density});
  groups.emplace_back();
  return static_cast<int>(crowds.size() - 1);
}

}  // namespace throng
