#pragma once

#include <cstdint>
#include <vector>

#include "base/vec2.hpp"
#include "store/run_file.hpp"

namespace throng {

/// Writes the spells and the poses that together are dormant civilians' trajectories. Both are held back a while, and
/// appended crowd by crowd. A small table then says which rows are whose, at far less cost than an index.
class DormantTracks {
 public:
  /// Held back at most.
  static constexpr std::int64_t bytes = 8 << 20;

  struct Spell {
    std::uint32_t crowd = 0;
    std::uint32_t civilian = 0;
    int first_frame = 0;
    int last_frame = 0;
    Vector<int> place_cm;
  };

  explicit DormantTracks(RunFile& file);

  void add_spell(const Spell& spell);
  /// A crowd has one at every frame from its first to its last.
  void add_pose(std::uint32_t crowd, int frame, const Affine& pose, std::int64_t shape);
  void flush();

 private:
  struct Pose {
    std::uint32_t crowd = 0;
    int frame = 0;
    Affine pose;
    std::int64_t shape = 0;
  };

  void write_spells();
  void write_poses();

  Inserter& spell_rows_;
  Inserter& spell_batches_;
  Inserter& pose_rows_;
  Inserter& pose_batches_;
  std::int64_t last_spell_;
  std::int64_t last_spell_batch_;
  std::int64_t last_pose_;
  std::vector<Spell> spells_;
  std::vector<Pose> poses_;
};

}  // namespace throng
