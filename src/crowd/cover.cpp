#include <numbers>

#include "crowd/pace.hpp"
#include "crowd/revision.hpp"

namespace throng {
namespace {

/// As they are now, with the heading and flow of the crowd that they were in.
Walker awaken(Revision& revision, std::uint32_t number) {
  const Person& person = revision.people[number];
  if (!revision.is_member(number)) {
    Walker walker = revision.walker(number);
    walker.position = person.position;
    return walker;
  }
  const Member& member = revision.members[number];
  const Crowd& crowd = revision.crowds[person.was_in];
  ++revision.book.tally.wakes;
  Walker walker = Walker::of(member.civilian, person.position, crowd.intent);
  walker.velocity = crowd.flow(member.place);
  walker.heading = crowd.heading;
  walker.density = crowd.density;
  return walker;
}

/// From the unit circle to the ring on which a few points have the same spread as the whole group. An affine fit to
/// moves at those points is then close to the fit to everyone's. It runs about a metre inside the hull.
Affine ring_of(const Revision& revision, const Group& group) {
  float xx = 0;
  float xy = 0;
  float yy = 0;
  for (const std::uint32_t person : group.people) {
    const Vec2 d = revision.people[person].position - group.centre;
    xx += d.x * d.x;
    xy += d.x * d.y;
    yy += d.y * d.y;
  }
  const float scale = 2 / static_cast<float>(group.people.size());
  const float root = std::sqrt(std::max(0.0F, xx * yy - xy * xy));
  const float factor = std::sqrt(scale / (xx + yy + 2 * root));  // of the square root of a 2 x 2 matrix
  return {group.centre, Vec2{xx + root, xy} * factor, Vec2{xy, yy + root} * factor};
}

/// Takes them out of the group. Waking costs rows in the database, so those who are awake are preferred.
std::vector<std::uint32_t> choose_cover(const Revision& revision, Group& group) {
  constexpr float near_enough = 0.4F;  // of the ring's radius
  const Affine ring = ring_of(revision, group);
  const auto place_of = [&](std::uint32_t person) { return ring.undo(revision.people[person].position); };
  const auto first_awake =
      std::ranges::partition_point(group.people, [&](auto p) { return revision.is_member(p); }) - group.people.begin();
  // The ring is turned to fit those who were boundary agents before: the mean of their angles, each taken five times.
  Vec2 phase;
  for (const std::uint32_t person : std::span(group.people).subspan(first_awake)) {
    if (revision.people[person].was_in == no_crowd) continue;
    const Vec2 way = unit(place_of(person));
    Vec2 power = way;
    for (int k = 1; k < rules::cover_size; ++k) power = power * way.x + left_of(power) * way.y;
    phase += power;
  }
  Vec2 target = turned(Vec2{1, 0}, std::atan2(phase.y, phase.x) / rules::cover_size);
  static const Vec2 turn = turned(Vec2{1, 0}, 2 * std::numbers::pi_v<float> / rules::cover_size);
  std::vector<std::uint32_t> chosen;
  for (int k = 0; k < rules::cover_size; ++k, target = target * turn.x + left_of(target) * turn.y) {
    const auto nearest_from = [&](auto first, Vec2 goal) {
      auto best = group.people.end();
      float least = std::numeric_limits<float>::max();
      for (; first != group.people.end(); ++first) {
        const float distance = length_squared(revision.people[*first].position - goal);
        if (distance >= least || std::ranges::find(chosen, *first) != chosen.end()) continue;
        best = first;
        least = distance;
      }
      return best;
    };
    auto best = nearest_from(group.people.begin() + first_awake, ring(target));
    if (best == group.people.end() || length_squared(place_of(*best) - target) > square(near_enough))
      best = nearest_from(group.people.begin(), ring(target));
    chosen.push_back(*best);
  }
  for (const std::uint32_t person : chosen) group.people.erase(std::ranges::lower_bound(group.people, person));
  return chosen;
}

std::vector<Parcel> parcels_of(std::span<const Member> members, const Hull& hull) {
  constexpr float side = 1.4F;  // m; no wider than the density grid, or parcels would show in it
  const Box2 box = Box2::of(hull).grown(0.01F);
  const int columns = static_cast<int>(box.size().x / side) + 1;
  static thread_local std::vector<Parcel> squares;
  squares.assign(static_cast<std::size_t>(columns) * (static_cast<int>(box.size().y / side) + 1), {});
  for (const Member& member : members) {
    const Vec2 within = (member.place - box.min) * (1 / side);
    Parcel& square = squares[static_cast<int>(within.y) * columns + static_cast<int>(within.x)];
    square.place += member.place;
    ++square.people;
  }
  std::vector<Parcel> parcels;
  parcels.reserve(std::ranges::count_if(squares, [](const Parcel& square) { return square.people > 0; }));
  // Drawing a parcel just after its neighbour stalls the processor, so they are listed out of turn.
  constexpr std::size_t skip = 3;
  for (std::size_t first = 0; first < skip; ++first) {
    for (std::size_t i = first; i < squares.size(); i += skip) {
      if (squares[i].people > 0) parcels.push_back({squares[i].place / squares[i].people, squares[i].people});
    }
  }
  return parcels;
}

/// Those who were members keep their seats. The others take new ones in order of id, so that few rows list them.
void seat_members(Revision& revision, int number, std::vector<Member>& seated) {
  const Group& group = revision.groups[number];
  CrowdRecord& record = revision.crowds[number].record;
  const auto keeps_seat = [&](std::uint32_t person) {
    return revision.is_member(person) && revision.people[person].was_in == number;
  };
  seated.clear();
  for (const std::uint32_t person : group.people) {
    if (keeps_seat(person))
      seated.emplace_back(revision.members[person]).place = revision.people[person].position - group.centre;
  }
  auto kept = std::ssize(seated);
  for (const std::uint32_t person : group.people) {
    if (keeps_seat(person)) continue;
    const Vec2 place = revision.people[person].position - group.centre;
    if (revision.is_member(person)) {
      seated.emplace_back(revision.members[person]).place = place;
      continue;
    }
    Walker& walker = revision.walkers[person - revision.members.size()];
    revision.book.trails.end(walker.trail, revision.book.journal);
    revision.book.tally.moved_inwards += revision.people[person].was_in != no_crowd ? 1 : 0;
    seated.push_back({walker.civilian, place, 0, revision.world.clock.frame()});
  }
  // Empty seats take room in every shape, so a roll with many is begun again.
  if (record.seats_given > 2 * kept) {
    record = {};
    kept = 0;
  }
  std::sort(seated.begin() + kept, seated.end(),
            [](const Member& a, const Member& b) { return a.civilian.id < b.civilian.id; });
  for (Member& member : std::span(seated).subspan(kept)) member.seat = record.seats_given++;
}

void take_stock(Crowd& crowd, std::span<const Member> members, Profile profile) {
  const float share = 1 / static_cast<float>(members.size());
  Pace sum;
  float first_start = std::numeric_limits<float>::max();
  for (const auto& [who, place, seat, since] : members) {
    sum = {sum.speed + who.speed, sum.group_speed + who.group_speed, sum.pushing + who.pushing};
    first_start = std::min(first_start, who.start);
  }
  crowd.pace = {sum.speed * share, sum.group_speed * share, sum.pushing * share};
  Vec2 heading;
  for (const Walker& agent : crowd.cover) {
    first_start = std::min(first_start, agent.civilian.start);
    heading += agent.heading;
  }
  crowd.heading = unit(heading);
  if (crowd.is_waiting()) crowd.waits_until = first_start;
  if (crowd.density == 0) crowd.density = static_cast<float>(crowd.size()) / hull_area(crowd.hull);
  const OwnPace pace(crowd, profile);
  float spread = 0;
  for (const Member& member : members) spread += square(pace.gain_of(member.civilian));
  crowd.pace_spread = std::sqrt(spread * share);
}

void name(Revision& revision, int number) {
  Crowd& crowd = revision.crowds[number];
  const Group& group = revision.groups[number];
  CrowdBook& book = revision.book;
  if (crowd.id != 0) {
    book.tally.joined +=
        std::ranges::count_if(group.people, [&](auto person) { return revision.people[person].was_in == no_crowd; });
    return;
  }
  crowd.id = book.new_crowd_id();
  const auto people = static_cast<int>(group.people.size());
  ++(group.parent == no_crowd ? book.tally.formed : book.tally.splits);
  group.parent == no_crowd ? book.log("form", crowd.id, 0, people)
                           : book.log("split", revision.crowds[group.parent].id, crowd.id, people);
}

void wake_covers(Revision& revision, int number) {
  Crowd& crowd = revision.crowds[number];
  Group& group = revision.groups[number];
  name(revision, number);
  crowd.cover.clear();
  crowd.anchors.clear();
  crowd.cover.reserve(rules::cover_size);
  for (const std::uint32_t person : choose_cover(revision, group)) {
    revision.book.tally.gaps_filled += revision.is_member(person) ? 1 : 0;
    crowd.anchors.push_back(crowd.cover.emplace_back(awaken(revision, person)).position - group.centre);
  }
}

void close(Revision& revision, int number, std::vector<Member>& seated) {
  Crowd& crowd = revision.crowds[number];
  const Group& group = revision.groups[number];
  seat_members(revision, number, seated);
  revision.book.replace_members(crowd, seated);
  crowd.frame = {crowd.origin_when_revised = group.centre};
  crowd.hull = group.hull;
  for (Vec2& corner : crowd.hull) corner -= group.centre;
  crowd.parcels = parcels_of(seated, crowd.hull);
  crowd.age = crowd.misfit = crowd.wear = 0;
  take_stock(crowd, seated, revision.world.scenario.model.profile);
  if (revision.world.clock.is_at_frame()) revision.book.record_shape(crowd, seated);
}

}  // namespace

void cover(Revision& revision) {
  CrowdBook& book = revision.book;
  // Everyone wakes first, while their old crowds still say how they moved.
  std::vector<int> released(revision.crowds.size());
  for (std::uint32_t i = 0; i < revision.people.size(); ++i) {
    const Person& person = revision.people[i];
    if (person.crowd != no_crowd) continue;
    revision.woken.push_back(awaken(revision, i));
    if (person.was_in == no_crowd) continue;
    ++released[person.was_in];
    book.tally.parted += revision.is_member(i) ? 0 : 1;
  }
  const auto count = static_cast<int>(revision.crowds.size());
  for (int i = 0; i < count; ++i) {
    if (!revision.groups[i].people.empty()) wake_covers(revision, i);
  }
  std::vector<Member> seated;
  for (int i = 0; i < count; ++i) {
    Crowd& crowd = revision.crowds[i];
    book.write_poses(crowd);
    if (!revision.groups[i].people.empty()) {
      close(revision, i, seated);
    } else if (crowd.id != 0) {
      ++book.tally.dissolved;
      book.log("dissolve", crowd.id, 0, released[i]);
      book.replace_members(crowd, {});
    }
  }
  std::erase_if(revision.crowds, [](const Crowd& crowd) { return crowd.dormant() == 0; });
}

}  // namespace throng
