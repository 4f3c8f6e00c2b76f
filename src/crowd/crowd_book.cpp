#include "crowd/crowd_book.hpp"

#include <fmt/compile.h>

#include "store/codes.hpp"

namespace throng {
namespace {

// As in schema/run.sql.
constexpr std::uint32_t longest_spell = 256;  // civilians
constexpr int empty_seat = 128;
constexpr int middle_place = 1088;
constexpr int middle_pose = 28672;
constexpr int widest_pose = 26000;
constexpr std::size_t pose_bytes = 18;

int whole(float value) { return static_cast<int>(std::lrint(value)); }

Journal::Text keep_hull(const Hull& hull, Journal& journal) {
  fmt::memory_buffer ring;
  for (std::size_t i = 0; i <= hull.size(); ++i) {
    const Vec2 corner = hull[i < hull.size() ? i : 0] * 100;
    fmt::format_to(fmt::appender(ring), FMT_COMPILE("{}[{},{}]"), i == 0 ? '[' : ',', whole(corner.x), whole(corner.y));
  }
  ring.push_back(']');
  return journal.keep({ring.data(), ring.size()});
}

Journal::Text keep_places(std::span<const Member> members, Journal& journal) {
  const auto code = [](float metres) { return std::clamp(middle_place + whole(metres * 50), empty_seat + 1, 0x7FF); };
  const Journal::Text places{journal.text.size(), 4 * static_cast<std::size_t>(members.back().seat + 1)};
  journal.text.resize(places.begin + places.size);
  char* end = journal.text.data() + places.begin;
  int seat = 0;
  for (const Member& member : members) {
    while (seat++ < member.seat) end = put_code(put_code(end, empty_seat), empty_seat);
    end = put_code(put_code(end, code(member.place.x)), code(member.place.y));
  }
  return places;
}

}  // namespace

void CrowdBook::replace_members(Crowd& crowd, const std::vector<Member>& members) {
  old_members_.push_back(std::exchange(crowd.members, chunks_.put(members, region_)));
  crowd.record.shape = 0;
  crowd.record.are_tuples_written = false;
}

void CrowdBook::discard_old_members() {
  for (Chunk& chunk : std::exchange(old_members_, {})) chunks_.discard(chunk);
}

/// Ids rise with the frame and then the region, so that rows are appended.
std::int64_t CrowdBook::new_shape_id() {
  constexpr std::int64_t most_at_once = 1 << 14;
  return last_shape_ = std::max(last_shape_, (clock_.frame() * regions_ + region_) * most_at_once) + 1;
}

void CrowdBook::record_spells(Crowd& crowd, std::span<const Member> members) {
  auto first =
      std::ranges::partition_point(members, [&](const Member& m) { return m.seat < crowd.record.seats_written; });
  while (first != members.end()) {
    auto last = first;
    while (last + 1 != members.end() && last + 1 - first < longest_spell && last[1].seat == last->seat + 1 &&
           last[1].civilian.id == last->civilian.id + 1)
      ++last;
    journal.spells.push_back({crowd.record.roll, first->seat, first->civilian.id, last->civilian.id});
    first = last + 1;
  }
  crowd.record.seats_written = crowd.record.seats_given;
}

void CrowdBook::record_shape(Crowd& crowd, std::span<const Member> members) {
  CrowdRecord& record = crowd.record;
  record.shape = new_shape_id();
  if (record.roll == 0) record.roll = record.shape;
  record_spells(crowd, members);
  const Journal::Text hull = keep_hull(crowd.hull, journal);
  journal.shapes.push_back(
      {record.shape, crowd.size(), static_cast<int>(crowd.cover.size()), hull, keep_places(members, journal)});
}

void CrowdBook::record_pose(Crowd& crowd) {
  const Affine& f = crowd.frame;
  const Vector<int> origin{static_cast<int>(std::lrint(f.origin.x * 1e3)),
                           static_cast<int>(std::lrint(f.origin.y * 1e3))};
  Vector<int> shift = origin - crowd.record.base_mm;
  if (crowd.poses.empty() || std::max(std::abs(shift.x), std::abs(shift.y)) > widest_pose) {
    write_poses(crowd);
    crowd.record.first_frame = clock_.frame();
    crowd.record.base_mm = origin;
    shift = {};
  }
  crowd.poses.resize(crowd.poses.size() + pose_bytes);
  char* end = &crowd.poses[crowd.poses.size() - pose_bytes];
  for (const int value : {shift.x, shift.y, whole(f.x_axis.x * 1e4F), whole(f.y_axis.x * 1e4F),
                          whole(f.x_axis.y * 1e4F), whole(f.y_axis.y * 1e4F)})
    end = put_code(end, middle_pose + std::clamp(value, -widest_pose, widest_pose));
  if (crowd.poses.size() == row_frames_ * pose_bytes || (clock_.frame() + 1) % block_frames == 0) write_poses(crowd);
}

void CrowdBook::write_poses(Crowd& crowd) {
  if (crowd.poses.empty()) return;
  const CrowdRecord& record = crowd.record;
  journal.poses.push_back({crowd.id, record.roll, record.shape, record.first_frame,
                           record.first_frame + static_cast<int>(crowd.poses.size() / pose_bytes) - 1, record.base_mm,
                           journal.keep({crowd.poses.data(), crowd.poses.size()})});
  crowd.poses.clear();
}

}  // namespace throng
