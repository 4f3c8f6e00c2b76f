#include "crowd/crowd_book.hpp"

#include <fmt/compile.h>

namespace throng {
namespace {

/// Members. A row for every one or two who join would cost more than their sleep saves.
constexpr std::size_t least_chunk = 16;

int centimetres(float metres) { return static_cast<int>(std::lrint(metres * 100)); }

}  // namespace

CrowdBook::CrowdBook(RunFile& file, Clock clock)
    : chunks_(file.chunks()),
      tracks_(file),
      shapes_(file.table("crowd_shape")),
      events_(file.table("crowd_event")),
      clock_(clock) {}

Member CrowdBook::enrol(Crowd& crowd, const Civilian& civilian, Vec2 position) const {
  crowd.has_new_members = true;
  const Vec2 place = crowd.frame.undo(position);
  return {civilian, Vec2{static_cast<float>(centimetres(place.x)), static_cast<float>(centimetres(place.y))} * 0.01F,
          static_cast<int>(clock_.cycle())};
}

void CrowdBook::end_spell(std::uint32_t crowd, const Member& member) {
  const int last = clock_.frame() - 1;
  const int first = clock_.frame_from(member.since);
  if (last >= first)
    tracks_.add_spell(
        {crowd, member.civilian.id, first, last, {centimetres(member.place.x), centimetres(member.place.y)}});
}

void CrowdBook::add_members(Crowd& crowd, const std::vector<Member>& members) {
  if (crowd.chunks.empty() || crowd.unwritten.size() + members.size() >= least_chunk) {
    written_.assign(crowd.unwritten.begin(), crowd.unwritten.end());
    written_.insert(written_.end(), members.begin(), members.end());
    crowd.chunks.push_back(chunks_.put(written_));
    crowd.unwritten = std::vector<Member>();
  } else {
    crowd.unwritten.insert(crowd.unwritten.end(), members.begin(), members.end());
  }
  crowd.dormant += static_cast<int>(members.size());
  crowd.shape = 0;
}

const std::vector<Member>& CrowdBook::read_members(const Crowd& crowd) {
  read_.clear();
  chunks_.read(crowd.chunks, read_);
  read_.insert(read_.end(), crowd.unwritten.begin(), crowd.unwritten.end());
  return read_;
}

void CrowdBook::take_members(Crowd& crowd, std::vector<Member>& members) {
  chunks_.take(crowd.chunks, members);
  members.insert(members.end(), crowd.unwritten.begin(), crowd.unwritten.end());
  crowd.unwritten.clear();
  crowd.dormant = 0;
}

void CrowdBook::record_shape(Crowd& crowd) {
  Vec2 centre;
  for (const Parcel& parcel : crowd.parcels)
    centre += parcel.place * (parcel.people / static_cast<float>(crowd.dormant));
  constexpr std::size_t longest_corner = std::size(",[-2147483648,-2147483648]");
  ring_.resize(longest_corner * (crowd.hull.size() + 1));
  char* end = ring_.data();
  for (std::size_t i = 0; i <= crowd.hull.size(); ++i) {
    const Vec2 corner = crowd.hull[i < crowd.hull.size() ? i : 0];
    end =
        fmt::format_to(end, FMT_COMPILE("{}[{},{}]"), i == 0 ? '[' : ',', centimetres(corner.x), centimetres(corner.y));
  }
  *end++ = ']';
  crowd.shape = ++last_shape_;
  shapes_.add(crowd.shape, crowd.size(), crowd.cover.size(), centimetres(centre.x), centimetres(centre.y),
              std::string_view(ring_.data(), end));
}

void CrowdBook::record_pose(Crowd& crowd) {
  if (crowd.shape == 0) record_shape(crowd);
  tracks_.add_pose(crowd.id, clock_.frame(), crowd.frame, crowd.shape);
}

void CrowdBook::log(const char* kind, std::uint32_t crowd, std::uint32_t other, int people) {
  events_.add(tidy(clock_.now()), kind, crowd, other > 0 ? std::optional(other) : std::nullopt, people);
}

}  // namespace throng
