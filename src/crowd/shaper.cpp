#include "crowd/shaper.hpp"

#include "crowd/fit.hpp"

namespace throng {
namespace {

constexpr float parcel_side = 1.4F;  // m; no wider than the density grid, or parcels would show in it
constexpr float cover_inset = 1.2F;  // m
static_assert(cover_inset < parcel_side, "the search for a delegate would pass the border of the squares");
constexpr float disturbance_radius = 2.5F;  // m
constexpr float most_total_stretch = 6;     // beyond it a frame loses precision, and is begun again

}  // namespace

Shaper::Shaper(const World& world, const CrowdRules& rules, CrowdBook& book, Released released,
               std::deque<Crowd>& crowds)
    : rules_(rules),
      curve_(SpeedDensity::of(world.scenario.model.profile)),
      book_(book),
      released_(std::move(released)),
      crowds_(crowds),
      carver_(world, rules) {}

void Shaper::form(std::span<Walker> walkers, std::span<Candidate> candidates, bool are_waiting) {
  if (candidates.empty()) return;
  members_.clear();
  awake_ = walkers;
  is_placed_.resize(walkers.size());
  outlooks_.resize(walkers.size());
  for (const Candidate& person : candidates) {
    is_placed_[person.index] = 0;
    outlooks_[person.index] = {walkers[person.index].heading, walkers[person.index].density};
  }
  for (Group& group : are_waiting ? carver_.portion(candidates) : carver_.carve(candidates, {.outlooks = outlooks_})) {
    if (!are_waiting) leave_out_laggards(group, 0);
    Crowd& crowd = found_crowd(group, walkers[group.people[0].index].intent);
    crowd.is_waiting = are_waiting;
    fill(crowd, group, false);
    for (const Candidate& person : group.people) {
      crowd.velocity += walkers[person.index].velocity / static_cast<float>(group.people.size());
      crowd.density += walkers[person.index].density / static_cast<float>(group.people.size());
      walkers[person.index].state = Walker::State::gone;
    }
    ++book_.tally.formed;
    book_.log("form", crowd.id, 0, crowd.size());
  }
}

float Shaper::harmonic_mean_speed(std::span<const Candidate> people) const {
  float slowness = 0;
  for (const Candidate& person : people) slowness += 1 / civilian(person.index).speed;
  return static_cast<float>(people.size()) / slowness;
}

void Shaper::leave_out_laggards(Group& group, float least_pace) const {
  const float free_speed = harmonic_mean_speed(group.people);
  const float pace = std::min(free_speed, std::max(least_pace, free_speed * curve_.share_at(group.density)));
  const auto end = std::partition(group.people.begin(), group.people.end(), [&](const Candidate& person) {
    return pace <= rules_.top_pace(civilian(person.index));
  });
  group.people = {group.people.begin(), end};
}

Crowd& Shaper::found_crowd(const Group& group, Intent intent) {
  return crowds_.emplace_back(
      Crowd{.id = book_.new_crowd_id(), .intent = intent, .frame = {Box2::of(group.hull).centre()}});
}

void Shaper::add_to_draft(Crowd& crowd) {
  const std::size_t before = members_.size();
  book_.take_members(crowd, members_);
  people_.resize(members_.size());
  for (std::uint32_t i = before; i < members_.size(); ++i) people_[i] = {crowd.frame(members_[i].place), i};
  for (const BoundaryAgent& agent : crowd.cover) old_cover_.push_back(agent.walker);
  crowd.cover.clear();
  awake_ = old_cover_;
  for (const Walker& walker : awake_) people_.push_back({walker.position, static_cast<std::uint32_t>(people_.size())});
  is_placed_.assign(people_.size(), 0);
}

void Shaper::open_draft(Crowd& crowd) {
  members_.clear();
  old_cover_.clear();
  add_to_draft(crowd);
  source_ = {
      .id = crowd.id, .intent = crowd.intent, .flow = crowd.flow, .velocity = crowd.velocity, .density = crowd.density};
  own_members_ = members_.size();
  ++book_.tally.revisions;
}

void Shaper::revise(Crowd& crowd, bool must_split) {
  open_draft(crowd);
  const auto is_calm = [&](const Candidate& person) {
    return std::none_of(crowd.disturbances.begin(), crowd.disturbances.end(),
                        [&](Vec2 p) { return length_squared(person.position - p) < square(disturbance_radius); });
  };
  const auto calm_end =
      crowd.disturbances.empty() ? people_.end() : std::partition(people_.begin(), people_.end(), is_calm);
  redraw(crowd, carver_.carve({people_.begin(), calm_end}, {.felt_density = crowd.density, .must_split = must_split}));
}

void Shaper::merge(Crowd& larger, Crowd& smaller) {
  ++book_.tally.merges;
  book_.log("merge", larger.id, smaller.id, smaller.size());
  open_draft(larger);
  absorbed_id_ = smaller.id;
  add_to_draft(smaller);
  redraw(larger, carver_.carve(people_, {.felt_density = larger.density}));
}

void Shaper::dissolve(Crowd& crowd) {
  open_draft(crowd);
  redraw(crowd, {});
}

void Shaper::rouse(Crowd& crowd) {
  // Each rousing reads the whole crowd, so it takes a fair share, who then stand awake until they are due.
  constexpr std::size_t share = 16;
  constexpr float lead_time = 2;  // s
  open_draft(crowd);
  const auto start = [&](const Candidate& person) { return civilian(person.index).start; };
  const auto nth = people_.begin() + static_cast<std::ptrdiff_t>(people_.size() / share);
  std::nth_element(people_.begin(), nth, people_.end(),
                   [&](const Candidate& a, const Candidate& b) { return start(a) < start(b); });
  const float until = std::max(start(*nth), book_.now() + lead_time);
  const auto staying_end =
      std::partition(people_.begin(), people_.end(), [&](const Candidate& person) { return start(person) > until; });
  redraw(crowd, carver_.portion({people_.begin(), staying_end}));
}

void Shaper::redraw(Crowd& crowd, std::vector<Group> groups) {
  std::stable_sort(groups.begin(), groups.end(),
                   [](const Group& a, const Group& b) { return a.people.size() > b.people.size(); });
  const bool keeps_frame = !groups.empty() && stretch_between({}, crowd.frame) < most_total_stretch;
  for (Group& group : groups) {
    if (!crowd.is_waiting) leave_out_laggards(group, length(crowd.velocity));
    if (keeps_frame && &group == groups.data()) {
      fill(crowd, group, true);
      continue;
    }
    Crowd& part = found_crowd(group, crowd.intent);
    part.is_waiting = crowd.is_waiting;
    part.density = crowd.density;
    part.flow = crowd.flow;
    part.velocity = crowd.velocity;
    fill(part, group, false);
    ++book_.tally.splits;
    book_.log("split", crowd.id, part.id, part.size());
  }
  int released = 0;
  for (const Candidate& person : people_) {
    if (is_placed_[person.index] != 0) continue;
    release(awaken(person));
    ++released;
  }
  if (keeps_frame) return;
  ++book_.tally.dissolved;
  book_.log("dissolve", crowd.id, 0, released);
}

void Shaper::end_spell(std::uint32_t index) {
  book_.end_spell(index < own_members_ ? source_.id : absorbed_id_, members_[index]);
}

Walker Shaper::awaken(const Candidate& person) {
  if (!is_member(person.index)) return awake_[person.index - members_.size()];
  end_spell(person.index);
  ++book_.tally.wakes;
  Walker walker = Walker::of(members_[person.index].civilian, person.position, source_.intent);
  const Vec2 velocity = source_.flow(person.position);
  walker.velocity = velocity * std::min(1.0F, walker.free_speed / (length(velocity) + 1e-6F));
  walker.heading = unit(velocity);
  walker.density = source_.density;
  return walker;
}

void Shaper::release(Walker walker) {
  walker.crowd = -1;
  walker.free_speed = walker.civilian.speed;
  walker.since = book_.now();
  released_(walker);
}

Shaper::Square& Shaper::square_at(Vec2 position) {
  const Vec2 within = (position - squares_box_.min) * (1 / parcel_side);
  return squares_[static_cast<int>(within.y) * squares_per_row_ + static_cast<int>(within.x)];
}

void Shaper::count_squares(const Group& group) {
  squares_box_ = Box2::of(group.hull).grown(2.02F * parcel_side);  // a border, so that searches need no bounds
  squares_per_row_ = static_cast<int>(squares_box_.size().x / parcel_side) + 1;
  squares_.assign(
      static_cast<std::size_t>(squares_per_row_) * (static_cast<int>(squares_box_.size().y / parcel_side) + 1), {});
  veterans_.clear();
  for (const Candidate& person : group.people) {
    if (!members_.empty() && !is_member(person.index)) veterans_.push_back(person);
    Square& square = square_at(person.position);
    square.sum += person.position - squares_box_.min;
    ++square.people;
    square.delegate = person;
  }
}

/// Of the crowd's boundary agents before this revision, the nearest that is within reach and not yet chosen.
const Candidate* Shaper::nearest_veteran(Vec2 target, float reach) const {
  const Candidate* best = nullptr;
  float least = square(reach);
  for (const Candidate& person : veterans_) {
    const float distance = length_squared(person.position - target);
    if (distance >= least || is_placed_[person.index] != 0) continue;
    best = &person;
    least = distance;
  }
  return best;
}

const Candidate* Shaper::nearest_delegate(Vec2 target) {
  const Candidate* best = nullptr;
  float least = std::numeric_limits<float>::max();
  const Square* const middle = &square_at(target);
  for (const Square* row : {middle - squares_per_row_, middle, middle + squares_per_row_}) {
    for (const Square* square : {row - 1, row, row + 1}) {
      const float distance = length_squared(square->delegate.position - target);
      if (square->people == 0 || distance >= least || is_placed_[square->delegate.index] != 0) continue;
      best = &square->delegate;
      least = distance;
    }
  }
  return best;
}

/// Takes someone near each of a ring of evenly spaced points just inside the hull. Waking costs rows in the database,
/// so those who were boundary agents already are preferred.
void Shaper::choose_cover(Crowd& crowd, const Group& group) {
  constexpr float people_per_agent = 10;  // at least; or a thin crowd would save nothing
  constexpr float veteran_reach = 0.65F;  // spacings
  const Hull& hull = group.hull;
  float perimeter = 0;
  for (std::size_t i = 0; i < hull.size(); ++i) perimeter += length(hull[(i + 1) % hull.size()] - hull[i]);
  const float spacing =
      perimeter / std::max(5.0F, std::round(std::min(perimeter / rules_.visibility,
                                                     static_cast<float>(group.people.size()) / people_per_agent)));
  crowd.cover_spacing = std::max(spacing, rules_.visibility);
  float next = spacing / 2;
  for (std::size_t i = 0; i < hull.size(); ++i) {
    const Vec2 side = hull[(i + 1) % hull.size()] - hull[i];
    for (; next < length(side); next += spacing) {
      const Vec2 target = hull[i] + unit(side) * next + left_of(unit(side)) * cover_inset;
      const Candidate* chosen = nearest_veteran(target, veteran_reach * spacing);
      if (chosen == nullptr) chosen = nearest_delegate(target);
      if (chosen == nullptr) continue;
      is_placed_[chosen->index] = 1;
      Square& square = square_at(chosen->position);
      square.sum -= chosen->position - squares_box_.min;
      --square.people;
      crowd.cover.push_back({awaken(*chosen), crowd.frame.undo(chosen->position), chosen->position});
    }
    next -= length(side);
  }
}

void Shaper::list_parcels(Crowd& crowd) const {
  // Drawing a parcel just after its neighbour stalls the processor, so they are listed out of turn.
  constexpr std::size_t skip = 5;
  crowd.parcels.clear();
  for (std::size_t first = 0; first < skip; ++first) {
    for (std::size_t i = first; i < squares_.size(); i += skip) {
      const Square& square = squares_[i];
      if (square.people > 0)
        crowd.parcels.push_back({crowd.frame.undo(squares_box_.min + square.sum / square.people), square.people});
    }
  }
  crowd.parcels.shrink_to_fit();
}

void Shaper::fill(Crowd& crowd, const Group& group, bool keeps_frame) {
  count_squares(group);
  if (!crowd.is_waiting) choose_cover(crowd, group);
  sleepers_.clear();
  crowd.top_pace = crowd.first_start = std::numeric_limits<float>::max();
  for (const Candidate& person : group.people) {
    const Civilian& who = civilian(person.index);
    crowd.top_pace = std::min(crowd.top_pace, rules_.top_pace(who));
    crowd.first_start = std::min(crowd.first_start, who.start);
    if (std::exchange(is_placed_[person.index], 1) != 0) continue;
    if (keeps_frame && person.index < own_members_) {
      sleepers_.push_back(members_[person.index]);
      continue;
    }
    if (is_member(person.index)) end_spell(person.index);
    sleepers_.push_back(book_.enrol(crowd, who, person.position));
  }
  book_.add_members(crowd, sleepers_);
  crowd.free_speed = harmonic_mean_speed(group.people);
  list_parcels(crowd);
  crowd.hull = group.hull;
  for (Vec2& corner : crowd.hull) corner = crowd.frame.undo(corner);
  crowd.frame_when_revised = crowd.frame;
  crowd.revised_at = book_.now();
}

}  // namespace throng
