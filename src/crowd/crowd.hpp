#pragma once

#include "geometry/hull.hpp"
#include "motion/density_grid.hpp"
#include "motion/walker.hpp"
#include "store/chunk_store.hpp"
#include "store/journal.hpp"

namespace throng {

/// A dormant civilian. These are in memory only while their crowd is being revised or counted.
struct Member {
  Civilian civilian;
  /// In the crowd's frame.
  Vec2 place;
  /// On the crowd's roll.
  int seat = 0;
  /// The first frame of this dormant spell.
  int since = 0;
};

/// The traits that set someone's speed in a crowd.
struct Pace {
  float speed = 0;
  float group_speed = 0;
  float pushing = 0;

  static Pace of(const Civilian& civilian) { return {civilian.speed, civilian.group_speed, civilian.pushing}; }
};

/// What of a crowd is in the run's history, or waits to be.
struct CrowdRecord {
  /// Rows of crowd_shape: that with which its roll began, and its present one. 0 if not yet written.
  std::int64_t roll = 0;
  std::int64_t shape = 0;
  int seats_given = 0;
  int seats_written = 0;
  /// Whether `civilian` has its members' places.
  bool are_tuples_written = false;
  int first_frame = 0;
  Vector<int> base_mm;
};

/// A crowd agent.
struct Crowd {
  CrowdId id = 0;
  Intent intent;
  /// When the first of its people starts, if they all wait. Otherwise 0.
  float waits_until = 0;
  /// The mean of its people's. Its boundary agents walk at it.
  Pace pace;
  /// From members' places to the site. A revision sets it to a shift to the crowd's centre.
  Affine frame;
  Vec2 origin_when_revised;
  /// Seconds since then.
  float age = 0;
  /// How many metres across it should be.
  float grain = 0;
  /// From a place to its velocity in the last move.
  Affine flow{{}, {}, {}};
  /// The mean way that its boundary agents want to go.
  Vec2 heading;
  /// Persons/m2: the mean that they feel.
  float density = 0;
  /// The root mean square of how far its members would gain on it or lag, for each metre that it moves.
  float pace_spread = 0;
  /// Metres that its boundary agents have strayed from their anchors.
  float misfit = 0;
  /// Metres by which the frame may have come to misplace people since the last revision.
  float wear = 0;
  /// Whether its outline has run into other people, where its boundary agents cannot feel them.
  bool is_squeezed = false;
  /// It cannot go on as one: a wall is in the way, or a boundary agent has left, fallen or changed their mind.
  bool is_broken = false;
  /// In the crowd's frame, round members and boundary agents.
  Hull hull;
  /// One for each square of about two paces. They are all that a crowd knows of its interior.
  std::vector<Parcel> parcels;
  std::vector<Walker> cover;
  /// Where in the frame each boundary agent was at the last revision.
  std::vector<Vec2> anchors;
  /// In order of their seats.
  Chunk members;
  CrowdRecord record;
  /// The codes of the poses from `record.first_frame` on.
  std::vector<char> poses;

  bool is_waiting() const { return waits_until > 0; }
  int dormant() const { return static_cast<int>(members.bytes / sizeof(Member)); }
  int size() const { return dormant() + static_cast<int>(cover.size()); }
  Box2 box_on_site() const {
    Box2 box;
    for (const Vec2 corner : hull) box.include(frame(corner));
    return box;
  }
  /// All but the members, and the poses, which must have been written.
  void serialise(Archive& archive) {
    archive(id, intent, waits_until, pace, frame, origin_when_revised, age, grain, misfit, flow, heading, density,
            pace_spread, wear, is_squeezed, is_broken, hull, parcels, cover, anchors, record);
  }
};

/// What a revision knows of a crowd that takes no part in it.
struct Outline {
  Affine frame;
  Box2 box;
  /// Zero if it waits.
  Vec2 facing;
  float density;
  Chunk members;
};

inline Outline outline_of(const Crowd& crowd) {
  return {crowd.frame, crowd.box_on_site(), crowd.is_waiting() ? Vec2{} : crowd.heading, crowd.density, crowd.members};
}

/// How often each of the paper's steps has happened.
struct CrowdTally {
  std::int64_t formed = 0;
  std::int64_t parted = 0;
  std::int64_t joined = 0;
  std::int64_t taken_from_smaller = 0;
  std::int64_t gaps_filled = 0;
  std::int64_t moved_inwards = 0;
  std::int64_t splits = 0;
  std::int64_t merges = 0;
  std::int64_t dissolved = 0;
  std::int64_t revisions = 0;
  std::int64_t wakes = 0;
};

}  // namespace throng
