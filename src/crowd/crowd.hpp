#pragma once

#include <deque>

#include "base/archive.hpp"
#include "base/prefetch.hpp"
#include "crowd/outlook.hpp"
#include "geometry/hull.hpp"
#include "motion/density_grid.hpp"
#include "motion/walker.hpp"
#include "store/chunk_store.hpp"

namespace throng {

/// A dormant civilian. These are in memory only on their way to the database, or while their crowd is being revised.
struct Member {
  Civilian civilian;
  /// In the crowd's frame.
  Vec2 place;
  /// The cycle in which this dormant spell began.
  int since = 0;
};

struct BoundaryAgent {
  Walker walker;
  /// Where in the crowd's frame it joined the cover.
  Vec2 anchor;
  /// Its position before its last move.
  Vec2 before;
};

/// A crowd agent.
struct Crowd {
  std::uint32_t id = 0;
  Intent intent;
  /// From members' places to the site.
  Affine frame;
  Affine frame_when_revised;
  /// From a point on the site to its velocity in the last move.
  Affine flow{{}, {}, {}};
  /// Mean, in m/s.
  Vec2 velocity;
  /// In the crowd's frame, round members and boundary agents.
  Hull hull;
  /// One for each square of about two paces. They are all that a crowd knows of its interior.
  std::vector<Parcel> parcels;
  /// In order round the hull.
  std::vector<BoundaryAgent> cover;
  /// Metres between boundary agents when the cover was chosen.
  float cover_spacing = 0;
  std::vector<Chunk> chunks;
  /// The last few to fall asleep, until there are enough for a chunk.
  std::vector<Member> unwritten;
  int dormant = 0;
  /// The harmonic mean, which keeps their mean walking time.
  float free_speed = 0;
  /// The fastest that all of them may be carried.
  float top_pace = 0;
  /// Persons/m2: the mean that its boundary agents last felt.
  float density = 0;
  float revised_at = 0;
  /// People who have yet to start need no cover. They stand as a crowd until this, the first of their starts.
  bool is_waiting = false;
  float first_start = 0;
  /// Its row of crowd_shape, or 0 if that is out of date.
  std::int64_t shape = 0;
  /// Whether `civilian` lacks some of its members' places.
  bool has_new_members = false;

  // Gathered and used within one cycle.
  std::vector<Walker> joiners;
  /// Places round which everyone must wake.
  std::vector<Vec2> disturbances;

  int size() const { return dormant + static_cast<int>(cover.size()); }
  /// Of its boundary agents.
  Outlook outlook() const {
    return mean_outlook_of(cover, [](const BoundaryAgent& agent) {
      return Outlook{agent.walker.heading, agent.walker.density};
    });
  }
  Hull hull_on_site() const {
    Hull placed = hull;
    for (Vec2& corner : placed) corner = frame(corner);
    return placed;
  }
  Box2 box_on_site() const {
    Box2 box;
    for (const Vec2 corner : hull) box.include(frame(corner));
    return box;
  }
  void serialise(Archive& archive) {
    archive(id, intent, frame, frame_when_revised, flow, velocity, hull, parcels, cover, cover_spacing, chunks,
            unwritten, dormant, free_speed, top_pace, density, revised_at, is_waiting, first_start, shape,
            has_new_members);
  }
};

inline bool can_travel_together(const Crowd& a, const Crowd& b) {
  return a.intent == b.intent && !a.is_waiting && !b.is_waiting && a.dormant > 0 && b.dormant > 0;
}

/// Prefetches some parts of the crowd that comes just after this one, and the head of the next.
template <class... Parts>
void prefetch_after(const std::deque<Crowd>& crowds, std::size_t index, Parts... parts) {
  if (index + 2 >= crowds.size()) return;
  prefetch(std::span(&crowds[index + 2], 1));
  const Crowd& next = crowds[index + 1];
  (prefetch(next.*parts), ...);
  // Its shape is about to be recorded, or to change.
  if (next.shape != 0 && next.joiners.empty()) return;
  prefetch(next.parcels);
  prefetch(next.hull);
  prefetch(next.joiners);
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
