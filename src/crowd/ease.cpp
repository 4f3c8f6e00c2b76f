#include "crowd/discs.hpp"
#include "crowd/pace.hpp"
#include "crowd/revision.hpp"

namespace throng {
namespace {

/// The side of a wall on which someone must stay.
struct Bound {
  std::uint32_t person;
  Vec2 wall;
  Vec2 away;
};

Vec2 within_hop(Vec2 hop) {
  const float squared = length_squared(hop);
  return squared > square(rules::longest_hop) ? hop * (rules::longest_hop / std::sqrt(squared)) : hop;
}

/// Moves members by what their crowd's frame cannot show: their own pace, and the slopes of density within the crowd.
void shift_members(const Revision& revision, std::vector<Discs::Disc>& discs) {
  constexpr float evening = 0.8F;  // m2 of diffusion in a revision
  constexpr float inside = 0.8F;   // of a crowd's density. Its edge shows less, and must not flow outwards.
  static thread_local std::vector<Vec2> slopes;
  std::size_t first = 0;
  for (const Crowd& crowd : revision.crowds) {
    const auto own = std::span(discs).subspan(first, crowd.dormant());
    const auto members = std::span(revision.members).subspan(std::exchange(first, first + own.size()), own.size());
    if (crowd.is_waiting()) continue;
    slopes.resize(own.size());
    Vec2 sum;
    for (std::size_t i = 0; i < own.size(); ++i) {
      const DensityGrid::Sample felt = revision.density.at(own[i].centre);
      sum += slopes[i] = felt.density > inside * crowd.density ? felt.gradient : Vec2{};
    }
    // The frame has followed the mean slope already.
    const Vec2 mean = sum / static_cast<float>(own.size());
    const OwnPace pace(crowd, revision.world.scenario.model.profile);
    const Vec2 way = crowd.frame.origin - crowd.origin_when_revised;
    const float mobility = evening / crowd.density;
    for (std::size_t i = 0; i < own.size(); ++i)
      own[i].centre += within_hop(way * pace.gain_of(members[i].civilian) - (slopes[i] - mean) * mobility);
  }
}

std::vector<Bound> bounds_of(const Revision& revision, const std::vector<Discs::Disc>& discs) {
  constexpr float reach = rules::longest_hop + wall_standoff;
  const Edges& edges = revision.world.site.edges();
  std::vector<Bound> bounds;
  Clearance clearance(edges);
  std::vector<std::uint8_t> is_by_wall;
  for (const Crowd& crowd : revision.crowds) {
    clearance.look_round(crowd.box_on_site(), reach);
    is_by_wall.push_back(clearance.walls().empty() ? 0 : 1);
  }
  for (std::uint32_t i = 0; i < revision.people.size(); ++i) {
    const Person& person = revision.people[i];
    if (discs[i].is_fixed || (revision.is_member(i) && is_by_wall[person.crowd] == 0)) continue;
    for (const std::uint32_t index : edges.near(person.position)) {
      const Vec2 wall = edges[index].nearest(person.position);
      if (edges[index].is_wall() && length_squared(person.position - wall) < square(reach))
        bounds.push_back({i, wall, unit(person.position - wall)});
    }
  }
  return bounds;
}

/// The radius at which discs of this density all but jam. Any that are packed closer than those round them spread out.
float radius_at(float density) { return std::min(0.46F / std::sqrt(density + 1e-3F), Discs::largest_radius); }

void add_bystanders(const Revision& revision, const Box2& box, std::vector<Discs::Disc>& discs) {
  for (const std::span<const Walker> walkers : {std::span<const Walker>(revision.free), revision.foreign_walkers}) {
    for (const Walker& walker : walkers) {
      if (walker.is_present() && box.contains(walker.position))
        discs.push_back({walker.position, radius_at(walker.density), true});
    }
  }
  std::vector<Box2> own;
  for (const Crowd& crowd : revision.crowds) own.push_back(crowd.box_on_site().grown(2 * Discs::largest_radius));
  std::vector<Member> members;
  for (const Outline& crowd : revision.foreign_crowds) {
    if (std::ranges::none_of(own, [&](const Box2& other) { return other.overlaps(crowd.box); })) continue;
    members.clear();
    revision.book.read_members(crowd.members, members);
    const float radius = radius_at(crowd.density);
    for (const Member& member : members) {
      if (const Vec2 p = crowd.frame(member.place); box.contains(p)) discs.push_back({p, radius, true});
    }
  }
}

}  // namespace

void ease(Revision& revision) {
  constexpr int rounds = 3;
  if (std::ranges::all_of(revision.crowds, &Crowd::is_waiting)) return;
  static thread_local std::vector<Discs::Disc> list;
  static thread_local Discs discs;
  list.clear();
  std::vector<float> radii;
  for (const Crowd& crowd : revision.crowds) radii.push_back(radius_at(crowd.density));
  list.resize(revision.people.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Person& person = revision.people[i];
    const bool is_free = person.crowd == no_crowd;
    list[i] = {person.position, is_free ? radius_at(revision.walker(i).density) : radii[person.crowd],
               is_free || revision.crowds[person.crowd].is_waiting()};
  }
  const std::vector<Bound> bounds = bounds_of(revision, list);
  shift_members(revision, list);
  const Box2 box = revision.box.grown(2 * Discs::largest_radius);
  static_assert(2 * Discs::largest_radius > rules::longest_hop, "a disc could hop out of the box");
  add_bystanders(revision, box, list);

  discs.arrange(list, box);
  const auto gap_of = [](const Bound& bound, Vec2 p) { return dot(p - bound.wall, bound.away) - wall_standoff; };
  for (int round = 0; round < rounds; ++round) {
    discs.push_apart();
    for (const Bound& bound : bounds) {
      const Vec2 p = discs.centre(bound.person);
      discs.move(bound.person, p - bound.away * std::min(0.0F, gap_of(bound, p)));
    }
  }
  for (std::size_t i = 0; i < revision.people.size(); ++i)
    revision.people[i].position += within_hop(discs.centre(i) - revision.people[i].position);
  // In a sharp corner, one wall can push someone into the other.
  for (const Bound& bound : bounds) {
    Person& person = revision.people[bound.person];
    if (gap_of(bound, person.position) < rules::wall_margin - wall_standoff) person.position = person.was_at;
  }
}

}  // namespace throng
