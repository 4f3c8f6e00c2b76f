#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/prefetch.hpp"
#include "base/vec2.hpp"
#include "store/run_file.hpp"

namespace throng {

/// Turns awake civilians' positions, given frame by frame, into rows of `track`. Values are exact in whole quanta
/// however the rows are cut, so a checkpoint cannot change a trajectory.
class TrackWriter {
 public:
  static constexpr int block_frames = 64;

  /// Samples beyond `memory` bytes wait in the database.
  TrackWriter(RunFile& file, int quantum_mm, std::int64_t memory);

  /// Crowd 0 is none.
  void add(std::uint32_t civilian, std::uint32_t crowd, Vec2 position) {
    const std::size_t shelf = civilian / shelf_size;
    if (shelf >= shelves_.size()) shelves_.resize(shelf + 1);
    std::vector<Sample>& samples = shelves_[shelf].samples;
    // There are too many shelves for the processor to foresee.
    constexpr std::size_t lead = 8;
    if (samples.size() + lead < samples.capacity()) prefetch_at(samples.data() + samples.size() + lead);
    samples.push_back({static_cast<std::uint16_t>(civilian % shelf_size),
                       static_cast<std::uint16_t>(frame_ % block_frames),
                       crowd,
                       {static_cast<int>(std::lrint(position.x * per_metre_)),
                        static_cast<int>(std::lrint(position.y * per_metre_))}});
    if (++held_ >= most_held_) spill();
  }
  void begin_frame(int frame);
  /// Writes everything that is pending.
  void flush();

 private:
  static constexpr std::uint32_t shelf_size = 1024;  // civilians

  struct Sample {
    std::uint16_t civilian;
    std::uint16_t frame;
    std::uint32_t crowd;
    Vector<int> position;
  };
  struct Shelf {
    std::vector<Sample> samples;
    std::vector<Chunk> spilled;
  };

  void spill();
  void write_shelf(std::size_t shelf, const std::vector<Sample>& samples);
  void write_run(std::uint32_t civilian, std::span<const Sample> run);

  RunFile& file_;
  Inserter& rows_;
  float per_metre_;
  std::size_t most_held_;
  std::size_t held_ = 0;
  int frame_ = 0;
  /// The block of the last row, or -1.
  int written_block_;
  std::vector<Shelf> shelves_;
  std::vector<Sample> by_civilian_;
  std::string path_;
};

}  // namespace throng
