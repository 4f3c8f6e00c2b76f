#include "store/civilian_table.hpp"

namespace throng {
namespace {

template <class T>
std::optional<T> only_if(bool present, T value) {
  return present ? std::optional(value) : std::nullopt;
}

}  // namespace

CivilianTable::CivilianTable(RunFile& file, const Storeys* storeys)
    : storeys_(storeys),
      levels_(file.table("start_level")),
      inserts_(file.table("civilian")),
      updates_(file.database(),
               "UPDATE OR FAIL civilian SET x_rel = ?, y_rel = ?, crowd_id = ?, is_boundary = ?, dormant_since = ?, "
               "dose = ?, "
               "status_code = ?, exit_id = ?, end_time = ? WHERE id = ?",
               10) {}

template <class Write>
void CivilianTable::with_columns(const Standing& s, Write&& write) const {
  const Point place = s.crowd > 0 ? to_point(s.place) : in_plan(s.place);
  write(tidy(place.x), tidy(place.y), only_if(s.crowd > 0, s.crowd), s.crowd > 0 && s.dormant_since < 0,
        only_if(s.dormant_since >= 0, s.dormant_since), s.dose, static_cast<int>(s.status),
        only_if(s.exit >= 0, s.exit + 1), only_if(s.status != Status::inside, tidy(s.end_time)));
}

void CivilianTable::insert(const Newcomer& person, const Standing& standing) {
  const Civilian& c = person.civilian;
  const Point start = in_plan(person.position);
  if (const int level = storeys_ != nullptr ? storeys_->find(person.position).level : 0; level != 0)
    levels_.add(c.id, level);
  with_columns(standing, [&](const auto&... changing) {
    inserts_.add(c.id, tidy(start.x), tidy(start.y), changing..., person.population + 1, tidy(c.speed), tidy(c.radius),
                 tidy(c.mass), tidy(c.start));
  });
}

void CivilianTable::update(const Standing& standing) {
  constexpr std::size_t most_pending = 65536;
  pending_.push_back(standing);
  if (pending_.size() == most_pending) flush();
}

void CivilianTable::flush() {
  inserts_.flush();
  std::stable_sort(pending_.begin(), pending_.end(), [](const Standing& a, const Standing& b) { return a.id < b.id; });
  for (const Standing& standing : pending_) {
    with_columns(standing, [&](const auto&... changing) { updates_.add(changing..., standing.id); });
  }
  pending_.clear();
}

}  // namespace throng
