#include "crowd/carver.hpp"

namespace throng {
namespace {

Box2 box_of(std::span<const Candidate> people) {
  Box2 box;
  for (const Candidate& person : people) box.include(person.position);
  return box;
}

Vec2 longer_axis(const Box2& box) { return box.size().x > box.size().y ? Vec2{1, 0} : Vec2{0, 1}; }

/// Moves those who are beyond a line to the front, and counts them.
std::size_t gather_beyond(std::span<Candidate> people, Vec2 axis, float at) {
  // Unlike std::partition, this has no branch to mispredict.
  std::size_t beyond = 0;
  for (Candidate& person : people) {
    const bool is_beyond = dot(person.position, axis) > at;
    std::swap(person, people[beyond]);
    beyond += is_beyond ? 1 : 0;
  }
  return beyond;
}

/// The two corners furthest apart.
std::pair<Vec2, Vec2> diameter(const Hull& hull) {
  std::pair ends(hull[0], hull[0]);
  for (const Vec2 a : hull) {
    for (const Vec2 b : hull) {
      if (length_squared(b - a) > length_squared(ends.second - ends.first)) ends = {a, b};
    }
  }
  return ends;
}

/// The direction in which people are most spread out.
Vec2 principal_axis(std::span<const Candidate> people, Vec2 centre) {
  Vec2 doubled;
  for (const Candidate& person : people) {
    const Vec2 d = person.position - centre;
    doubled += {d.x * d.x - d.y * d.y, 2 * d.x * d.y};
  }
  return turned(Vec2{1, 0}, std::atan2(doubled.y, doubled.x) / 2);
}

}  // namespace

std::vector<Group> Carver::carve(std::span<Candidate> people, const Job& job) {
  job_ = job;
  cut(people);
  return std::exchange(groups_, {});
}

std::vector<Group> Carver::portion(std::span<Candidate> people) {
  constexpr std::size_t fewest = 8;
  constexpr std::size_t most = 2000;
  constexpr float widest = 100;  // m
  std::vector<Group> groups;
  for (std::vector open{people}; !open.empty();) {
    const std::span<Candidate> part = open.back();
    open.pop_back();
    if (part.size() < fewest) continue;
    const Box2 box = box_of(part);
    if (part.size() <= most && box.longer_side() <= widest) {
      groups.push_back({part, hull_of(part)});
      continue;
    }
    const std::size_t beyond = gather_beyond(part, longer_axis(box), dot(longer_axis(box), box.centre()));
    if (beyond > 0 && beyond < part.size()) open.insert(open.end(), {part.first(beyond), part.subspan(beyond)});
  }
  return groups;
}

Hull Carver::hull_of(std::span<const Candidate> people) {
  positions_.resize(people.size());
  std::transform(people.begin(), people.end(), positions_.begin(),
                 [](const Candidate& person) { return person.position; });
  return convex_hull(positions_);
}

Outlook Carver::mean_outlook(std::span<const Candidate> people) const {
  if (!job_.is_new()) return {{1, 0}, job_.felt_density};
  return mean_outlook_of(people, [&](const Candidate& person) { return job_.outlooks[person.index]; });
}

void Carver::halve(std::span<Candidate> people, Vec2 axis, float at) {
  const std::size_t beyond = gather_beyond(people, axis, at);
  if (beyond == 0 || beyond == people.size()) return;
  cut(people.first(beyond));
  cut(people.subspan(beyond));
}

void Carver::cut(std::span<Candidate> people) {
  const float leniency = job_.is_new() ? 1 : 0.75F;
  const auto count = static_cast<float>(people.size());
  // A stream's standards are the lower, and need no hull to be failed.
  if (count < leniency * rules_.for_streams.fewest_people) return;
  const Box2 box = box_of(people);
  const auto halve_box = [&] { halve(people, longer_axis(box), dot(longer_axis(box), box.centre())); };
  if (box.longer_side() * leniency > rules_.widest) return halve_box();
  const Outlook outlook = mean_outlook(people);
  if (outlook.agreement() < rules_.for_streams.least_agreement) return halve_box();

  Hull hull = hull_of(people);
  const float area = hull_area(hull);
  const float density = std::max(outlook.density, count / (area + 1e-3F));
  const Standards& standards = rules_.standards_at(density);
  if (count < leniency * standards.fewest_people) return;
  if (outlook.agreement() < standards.least_agreement) return halve_box();
  const auto [one_end, other_end] = diameter(hull);
  if (area <= leniency * standards.narrowest * length(other_end - one_end)) return;
  const Vec2 centre = (one_end + other_end) / 2;
  const auto halve_lengthwise = [&] {
    const Vec2 axis = principal_axis(people, centre);
    halve(people, axis, dot(axis, centre));
  };
  if (std::exchange(job_.must_split, false) || count < leniency * rules_.least_density * area)
    return halve_lengthwise();

  // Each standard is a little above the one that upkeep holds a crowd to, or it would be revised again at once.
  const float outlet_margin = rules_.outlet_margin + rules_.outlet_slice * (job_.is_new() ? 2.0F : 1.0F);
  clearance_.look_round(box, outlet_margin);
  auto intrusion = clearance_.outlet(hull, outlet_margin, rules_.is_queue(1.1F * count, hull, 1.1F * outlook.density));
  if (!intrusion) intrusion = clearance_.wall(hull, rules_.wall_margin + 0.01F);
  if (!intrusion) return groups_.push_back({people, std::move(hull), density});
  const float rear = dot(furthest_corner(hull, -intrusion->away), intrusion->away);
  const std::size_t clear = gather_beyond(people, intrusion->away, rear + intrusion->depth + 0.05F);
  if (clear == 0) return halve_lengthwise();
  if (clear == people.size()) return;
  cut(people.first(clear));
  cut(people.subspan(clear));
}

}  // namespace throng
