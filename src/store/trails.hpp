#pragma once

#include <cstdint>
#include <span>

#include "base/prefetch.hpp"
#include "store/chunk_store.hpp"
#include "store/journal.hpp"

namespace throng {

struct HistoryFormat {
  /// The step in which awake positions are recorded.
  int quantum_mm = 20;
  /// The most frames to a row: a power of two. Fewer take less memory, and make a larger file.
  int row_frames = block_frames;
};

/// The positions of awake civilians that are not yet in a row of `track`. Each holds the number of their trail, or
/// `none`. Values are exact in whole quanta however the rows are cut, so a checkpoint cannot change a trajectory.
class Trails {
 public:
  static constexpr int none = -1;

  explicit Trails(HistoryFormat format)
      : per_metre_(1000.0F / static_cast<float>(format.quantum_mm)), row_frames_(format.row_frames) {}

  /// Someone has a position at every frame until their trail ends.
  void add(int& trail, std::uint32_t civilian, CrowdId crowd, int frame, Whereabouts where, Journal& journal) {
    const auto [level, position] = where;
    if (trail == none) trail = open();
    Head& head = heads_[trail];
    const Vector<int> quanta{static_cast<int>(std::lrint(position.x * per_metre_)),
                             static_cast<int>(std::lrint(position.y * per_metre_))};
    Vector<int> offset = quanta - head.start;
    if (head.frames == 0 || head.crowd != crowd || head.level != level ||
        std::max(std::abs(offset.x), std::abs(offset.y)) > INT16_MAX) {
      write(trail, journal);
      head = {crowd, civilian, frame, quanta, 0, static_cast<std::int16_t>(level)};
      offset = {};
    }
    offsets_[place_of(trail, frame)] = {static_cast<std::int16_t>(offset.x), static_cast<std::int16_t>(offset.y)};
    ++head.frames;
    if (((frame + 1) & (row_frames_ - 1)) == 0) write(trail, journal);
  }
  void prefetch(int trail, int frame) const {
    if (trail == none) return;
    prefetch_at(&heads_[trail]);
    prefetch_at(&offsets_[place_of(trail, frame)]);
  }
  /// Of as many trails as a cache holds.
  void prefetch_frame(int frame) const {
    constexpr int most = 4096;
    for (int trail = 0; trail < std::min(most, static_cast<int>(heads_.size())); trail += 2) prefetch(trail, frame);
  }
  void prefetch_whole(int trail) const {
    constexpr int frames_to_a_line = 4;
    for (int frame = 0; frame < row_frames_; frame += frames_to_a_line) prefetch(trail, frame);
  }
  /// Writes what the trail holds, and goes on with it.
  void write(int trail, Journal& journal);
  void end(int& trail, Journal& journal);
  /// Copies a trail of another store, and returns its number here.
  int copy(const Trails& other, int trail);
  /// Gives up a trail without writing it.
  void drop(int trail);
  void clear();

  /// Whether most of its memory is out of use.
  bool is_sparse() const { return 2 * spare_.size() > heads_.size() + 64; }
  void page_out(ChunkStore& chunks, std::size_t spread);
  void page_in(ChunkStore& chunks);
  void serialise(Archive& archive, ChunkStore& chunks);

 private:
  static constexpr std::size_t side_by_side = 4;
  using Offset = Vector<std::int16_t>;
  struct Head {
    CrowdId crowd = 0;
    std::uint32_t civilian = 0;
    int first_frame = 0;
    Vector<int> start;
    std::int16_t frames = 0;
    std::int16_t level = 0;
  };

  int open();
  /// The offsets of several trails at one frame lie together, so that a frame touches little memory.
  std::size_t place_of(std::size_t trail, int frame) const {
    return (trail / side_by_side * row_frames_ + (frame & (row_frames_ - 1))) * side_by_side + trail % side_by_side;
  }
  static void write_run(const Head& head, int first_frame, std::span<const Offset> run, Journal& journal);

  float per_metre_;
  int row_frames_;
  Pageable<Head> heads_;
  Pageable<Offset> offsets_;
  std::vector<int> spare_;
};

}  // namespace throng
