#pragma once

#include "crowd/crowd.hpp"
#include "store/civilian_table.hpp"
#include "store/dormant_tracks.hpp"
#include "world/clock.hpp"

namespace throng {

/// The crowds' side of the database: their members, and their history.
class CrowdBook {
 public:
  CrowdBook(RunFile& file, Clock clock);

  /// The moment that the crowds have reached.
  void set_clock(const Clock& clock) { clock_ = clock; }
  const Clock& clock() const { return clock_; }
  float now() const { return static_cast<float>(clock_.now()); }
  std::uint32_t new_crowd_id() { return ++last_crowd_; }

  /// Starts a dormant spell for someone at this position on the site.
  Member enrol(Crowd& crowd, const Civilian& civilian, Vec2 position) const;
  void end_spell(std::uint32_t crowd, const Member& member);
  void add_members(Crowd& crowd, const std::vector<Member>& members);
  /// Valid until the next call.
  const std::vector<Member>& read_members(const Crowd& crowd);
  /// Appends the members, and removes them from the database.
  void take_members(Crowd& crowd, std::vector<Member>& members);

  void record_pose(Crowd& crowd);
  /// Writes the spells and poses that were held back.
  void flush() { tracks_.flush(); }
  /// `other` is 0 if no second crowd took part.
  void log(const char* kind, std::uint32_t crowd, std::uint32_t other, int people);

  CrowdTally tally;

  void serialise(Archive& archive) { archive(tally, last_crowd_, last_shape_); }

 private:
  void record_shape(Crowd& crowd);

  ChunkStore& chunks_;
  DormantTracks tracks_;
  Inserter& shapes_;
  Inserter& events_;
  Clock clock_;
  std::uint32_t last_crowd_ = 0;
  std::int64_t last_shape_ = 0;
  // Kept, to spare allocations.
  std::vector<Member> read_;
  std::vector<Member> written_;
  std::vector<char> ring_;
};

}  // namespace throng
