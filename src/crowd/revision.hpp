#pragma once

#include "crowd/clearance.hpp"
#include "crowd/crowd_book.hpp"
#include "crowd/rules.hpp"
#include "crowd/unrest.hpp"

namespace throng {

constexpr int no_crowd = -1;

/// A member, a boundary agent, or a free walker who might sleep.
struct Person {
  Vec2 position;
  /// Before the revision.
  Vec2 was_at;
  /// By its place in the list of crowds.
  int crowd = no_crowd;
  int was_in = no_crowd;
};

/// The people who are to be one crowd.
struct Group {
  std::vector<std::uint32_t> people;
  Vec2 centre;
  /// m2, at the density that its crowd feels.
  float area = 0;
  /// The groups that it may trade people with.
  std::vector<int> neighbours;
  /// Set by `split`.
  Hull hull;
  /// For one that has split off.
  int parent = no_crowd;
};

/// Some of a region's crowds, with their members in memory for a moment. The steps below work on it in turn.
struct Revision {
  const World& world;
  Tolerance tolerance;
  /// Metres from the region to the nearest outlet.
  float to_outlet;
  /// Of everyone. It is empty at the start of a run, when nobody has felt anything yet.
  const DensityGrid& density;
  CrowdBook& book;
  std::vector<Crowd>& crowds;
  /// The region's free walkers. Those who fall asleep are marked `gone`.
  std::span<Walker> free;
  /// Free walkers of the regions round it, and the crowds that are not being revised.
  std::span<const Walker> foreign_walkers;
  std::span<const Outline> foreign_crowds;

  /// First the members, and then the walkers.
  std::vector<Person> people;
  std::vector<Member> members;
  std::vector<Walker> walkers;
  /// One for each crowd.
  std::vector<Group> groups;
  /// Round the people.
  Box2 box;
  Unrest unrest;
  /// Those who come out of the revision as free walkers.
  std::vector<Walker> woken;

  float coarsest() const { return tolerance.crowd_size_at(to_outlet); }
  float sleeping_density() const { return rules::sleeping_density_at(to_outlet); }
  bool is_member(std::size_t person) const { return person < members.size(); }
  const Walker& walker(std::size_t person) const { return walkers[person - members.size()]; }
  const Civilian& civilian(std::size_t person) const {
    return is_member(person) ? members[person].civilian : walker(person).civilian;
  }
  /// Lists each group's people afresh from their `crowd`, and measures the groups.
  void regroup();
  /// A new crowd that is like this one, and has nobody yet.
  int add_crowd(const Crowd& like);
};

inline bool are_alike(const Crowd& a, const Crowd& b) {
  return a.intent == b.intent && a.is_waiting() == b.is_waiting();
}

/// Whether someone who is awake is dense and calm enough for the closer look of a revision.
bool may_sleep(const Walker& walker, const World& world, float least_density);
/// A crush is felt person by person, if it can injure.
bool is_near_crush(float density, const Scenario& scenario);
/// Whether a place suits the dormant. Those who are awake are held to more, so that nobody flickers.
bool is_restful(const Revision& revision, Vec2 position, Vec2 velocity, Vec2 facing, bool is_awake);

/// Whether the free walkers at a crowd call for a revision now. A few beside a large, loose one can wait.
bool is_pressed(const Crowd& crowd, int walkers_near, const Clock& clock);
/// Whether its own wear calls for a revision now. The slower that grows, the rarer they are. Their times are those of
/// the crowds that wear faster too, so that neighbours meet in a revision and can trade people.
bool is_worn(const Crowd& crowd, const Tolerance& tolerance, const Clock& clock);

/// Does all the steps below, in order.
void revise(Revision& revision);

/// Reads the members, and takes in the boundary agents and the free walkers who may sleep.
void gather(Revision& revision);
/// Lets members gain or lag by their own pace, and eases apart those who are too close.
void ease(Revision& revision);
/// Takes out of their crowds those who must wake.
void part(Revision& revision);
/// Gives each crowd that has grown small to a neighbour.
void merge(Revision& revision);
/// Gives free walkers to the crowds beside them, and others to a crowd whose centre is nearer than their own's.
void join(Revision& revision);
/// Makes the remaining free walkers of each kind a crowd, for `split` to cut up.
void form(Revision& revision);
/// Cuts crowds until each is small, dense and clear of walls, and finds their hulls. Too small a piece wakes.
void split(Revision& revision);
/// Chooses each crowd's boundary agents, and puts the rest to sleep.
void cover(Revision& revision);

}  // namespace throng
