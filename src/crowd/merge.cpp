#include "crowd/revision.hpp"

namespace throng {
namespace {

void find_neighbours(Revision& revision) {
  std::vector<Group>& groups = revision.groups;

  for (Group& group : groups) group.neighbours.clear();
  for (int a = 0; a < std::ssize(groups); ++a) {
    for (int b = 0; b < a && !groups[a].people.empty(); ++b) {
      const float reach = 0.85F * (revision.crowds[a].grain + revision.crowds[b].grain);
      if (length_squared(groups[a].centre - groups[b].centre) > square(reach) || groups[b].people.empty() ||
          !are_alike(revision.crowds[a], revision.crowds[b]) ||
          dot(revision.crowds[a].heading, revision.crowds[b].heading) < 0 ||
          !revision.world.site.edges().in_sight(groups[a].centre, groups[b].centre))
        continue;
      groups[a].neighbours.push_back(b);
      groups[b].neighbours.push_back(a);
    }
  }
}

/// The nearest neighbour, if it is larger and the two touch.
int host_of(const Revision& revision, const Group& group) {
  int host = no_crowd;
  float least = std::numeric_limits<float>::max();
  for (const int number : group.neighbours) {
    const Group& other = revision.groups[number];
    const float distance = length(other.centre - group.centre);
    if (other.people.size() < group.people.size() || distance >= least ||
        distance > 0.7F * (std::sqrt(group.area) + std::sqrt(other.area)))
      continue;
    host = number;
    least = distance;
  }
  return host;
}

}  // namespace

void merge(Revision& revision) {
  constexpr float least_share = 0.4F;  // of the square of its grain
  find_neighbours(revision);
  bool has_merged = false;
  for (std::size_t i = 0; i < revision.groups.size(); ++i) {
    Group& group = revision.groups[i];
    const float least_area = least_share * square(revision.crowds[i].grain);
    if (group.people.empty() || (group.area >= least_area && std::ssize(group.people) >= rules::fewest_people))
      continue;
    const int host = host_of(revision, group);
    if (host == no_crowd) continue;
    ++revision.book.tally.merges;
    revision.book.log("merge", revision.crowds[host].id, revision.crowds[i].id, static_cast<int>(group.people.size()));
    for (const std::uint32_t person : std::exchange(group.people, {})) {
      revision.people[person].crowd = host;
      revision.groups[host].people.push_back(person);
    }
    revision.groups[host].area += group.area;
    has_merged = true;
  }
  if (!has_merged) return;
  revision.regroup();
  find_neighbours(revision);
}

}  // namespace throng
