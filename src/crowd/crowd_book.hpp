#pragma once

#include "crowd/crowd.hpp"
#include "store/trails.hpp"
#include "world/clock.hpp"

namespace throng {

/// One region's side of the database: its crowds' members, and the history of all its people.
class CrowdBook {
 public:
  /// Region `region` of `regions`. The ids that it gives out are its alone.
  CrowdBook(ChunkStore& chunks, const Clock& clock, HistoryFormat format, int region, int regions)
      : trails(format),
        chunks_(chunks),
        clock_(clock),
        row_frames_(format.row_frames),
        region_(region),
        regions_(regions) {}

  CrowdId new_crowd_id() { return crowds_made_++ * regions_ + region_ + 1; }
  /// Appends them.
  void read_members(const Chunk& chunk, std::vector<Member>& members) const { chunks_.read(chunk, members); }
  /// Other regions may still be reading the old ones, so their row is kept until `discard_old_members`.
  void replace_members(Crowd& crowd, const std::vector<Member>& members);
  void discard_old_members();

  /// `other` is 0 if no second crowd took part.
  void log(const char* kind, CrowdId crowd, CrowdId other, int people) {
    journal.crowd_events.push_back({clock_.now(), kind, crowd, other, people});
  }
  void record_shape(Crowd& crowd, std::span<const Member> members);
  /// For this frame. The shape must have been recorded.
  void record_pose(Crowd& crowd);
  void write_poses(Crowd& crowd);

  void serialise(Archive& archive) { archive(tally, crowds_made_); }

  Journal journal;
  Trails trails;
  CrowdTally tally;

 private:
  std::int64_t new_shape_id();
  void record_spells(Crowd& crowd, std::span<const Member> members);

  ChunkStore& chunks_;
  const Clock& clock_;
  int row_frames_;
  std::int64_t region_;
  std::int64_t regions_;
  std::int64_t crowds_made_ = 0;
  std::int64_t last_shape_ = 0;
  std::vector<Chunk> old_members_;
};

}  // namespace throng
