#include "store/dormant_tracks.hpp"

#include "base/sort_keys.hpp"

namespace throng {
namespace {

constexpr int block_frames = 16;  // as in the views
constexpr std::size_t most_spells = 65536;
constexpr std::size_t most_poses = 131072;

/// Calls visit(rows) for each crowd's rows, in the order in which they came, and then empties the list.
template <class Row, class Visit>
void drain_by_crowd(std::vector<Row>& rows, Visit&& visit) {
  std::vector<std::uint64_t> order(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) order[i] = std::uint64_t{rows[i].crowd} << 32U | i;
  sort_keys(order);
  std::vector<Row> batch;
  for (const std::uint64_t key : order) {
    const Row& row = rows[static_cast<std::uint32_t>(key)];
    if (!batch.empty() && batch[0].crowd != row.crowd) {
      visit(batch);
      batch.clear();
    }
    batch.push_back(row);
  }
  if (!batch.empty()) visit(batch);
  rows.clear();
}

}  // namespace

DormantTracks::DormantTracks(RunFile& file)
    : spell_rows_(file.table("spell")),
      spell_batches_(file.table("spell_batch")),
      pose_rows_(file.table("pose")),
      pose_batches_(file.table("pose_batch")),
      last_spell_(file.last_id("spell")),
      last_spell_batch_(file.last_id("spell_batch")),
      last_pose_(file.last_id("pose")) {}

void DormantTracks::add_spell(const Spell& spell) {
  spells_.push_back(spell);
  if (spells_.size() == most_spells) write_spells();
}

void DormantTracks::add_pose(std::uint32_t crowd, int frame, const Affine& pose, std::int64_t shape) {
  if (poses_.size() == most_poses || (!poses_.empty() && poses_[0].frame / block_frames != frame / block_frames))
    write_poses();
  poses_.push_back({crowd, frame, pose, shape});
}

void DormantTracks::flush() {
  write_spells();
  write_poses();
}

void DormantTracks::write_spells() {
  drain_by_crowd(spells_, [&](const std::vector<Spell>& batch) {
    ++last_spell_batch_;
    int first_frame = batch[0].first_frame;
    for (const Spell& s : batch) {
      first_frame = std::min(first_frame, s.first_frame);
      spell_rows_.add(next_id, last_spell_batch_, s.civilian, s.first_frame, s.last_frame, s.place_cm.x, s.place_cm.y);
    }
    const std::int64_t first_spell = last_spell_ + 1;
    last_spell_ += std::ssize(batch);
    spell_batches_.add(last_spell_batch_, batch[0].crowd, first_frame, batch.back().last_frame, first_spell,
                       last_spell_);
  });
}

void DormantTracks::write_poses() {
  drain_by_crowd(poses_, [&](const std::vector<Pose>& batch) {
    pose_batches_.add(batch[0].frame / block_frames, batch[0].crowd, batch[0].frame, batch.back().frame,
                      last_pose_ + 1);
    last_pose_ += std::ssize(batch);
    for (const Pose& row : batch) {
      const Affine& f = row.pose;
      pose_rows_.add(next_id, std::lrint(f.origin.x * 1e3), std::lrint(f.origin.y * 1e3), std::lrint(f.x_axis.x * 1e5),
                     std::lrint(f.y_axis.x * 1e5), std::lrint(f.x_axis.y * 1e5), std::lrint(f.y_axis.y * 1e5),
                     row.shape);
    }
  });
}

}  // namespace throng
