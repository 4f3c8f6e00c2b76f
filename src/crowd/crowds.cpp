#include "crowd/crowds.hpp"

namespace throng {
namespace {

constexpr double reordering_interval = 16;  // s
/// Few enough that they, and the ground that they share with their guests, stay in the processor's cache.
constexpr std::size_t crowds_at_once = 48;

}  // namespace

Crowds::Crowds(const World& world, RunFile& file, WalkerPool& pool, DensityGrid& dormant)
    : world_(world),
      pool_(pool),
      dormant_(dormant),
      free_walkers_(world.site.extent()),
      walls_(world.site, world.scenario.ground),
      rules_(world.scenario),
      book_(file, world.clock),
      shaper_(
          world, rules_, book_, [this](const Walker& walker) { recruiter_.set_free(walker); }, crowds_),
      upkeep_(world, rules_, book_, shaper_, dormant, free_walkers_, crowds_),
      merger_(world, rules_, book_, shaper_, dormant, crowds_),
      guests_(world.site.mesh(), pool),
      recruiter_(world, rules_, book_, shaper_, upkeep_, dormant, crowds_, pool, guests_) {}

/// So that one crowd after another reads the same pages of memory.
void Crowds::put_in_mesh_order() {
  std::vector<std::pair<std::uint32_t, std::size_t>> order;
  for (const Crowd& crowd : crowds_)
    order.emplace_back(world_.site.mesh().rank_of(crowd.frame(crowd.hull[0])), order.size());
  if (std::is_sorted(order.begin(), order.end())) return;
  std::sort(order.begin(), order.end());
  std::deque<Crowd> sorted;
  for (const auto& [rank, index] : order) sorted.push_back(std::move(crowds_[index]));
  crowds_.swap(sorted);
}

void Crowds::draw_crowds() {
  std::erase_if(crowds_, [](const Crowd& crowd) { return crowd.size() == 0; });
  if (world_.clock.every(reordering_interval)) put_in_mesh_order();
  dormant_.clear();
  std::size_t guests_drawn = 0;
  const auto draw = [&](std::span<const Walker> guests) {
    singles_.clear();
    for (const Walker& guest : guests) singles_.push_back({guest.position, 1});
    dormant_.add({}, singles_);
    guests_drawn += guests.size();
  };
  int index = 0;
  for (const Crowd& crowd : crowds_) {
    prefetch_after(crowds_, index, &Crowd::cover, &Crowd::parcels);
    if (is_striding_) {
      singles_.clear();
      for (const BoundaryAgent& agent : crowd.cover) singles_.push_back({agent.walker.position, 1});
      dormant_.add({}, singles_, index);
    }
    dormant_.add(crowd.frame, crowd.parcels, index++);
    if (index % crowds_at_once == 0) draw(guests_.before(crowd.frame(crowd.hull[0]), guests_drawn));
  }
  draw(guests_.all().subspan(guests_drawn));
  dormant_.finish(walls_);
}

void Crowds::draw_free_walkers() {
  free_walkers_.clear();
  if (crowds_.empty()) return;
  pool_.read([&](std::span<const Walker> walkers) {
    singles_.clear();
    for (const Walker& walker : walkers) {
      if (walker.crowd_contact != Walker::CrowdContact::none) singles_.push_back({walker.position, 1});
    }
    free_walkers_.add({}, singles_);
  });
  free_walkers_.finish(walls_);
}

template <class Take>
void Crowds::lend_cover(std::size_t crowd, Take&& take) {
  prefetch_after(crowds_, crowd, &Crowd::cover, &Crowd::hull);
  Crowd& lender = crowds_[crowd];
  std::uint16_t seat = 0;
  for (BoundaryAgent& agent : lender.cover) {
    agent.before = agent.walker.position;
    agent.walker.crowd = static_cast<int>(crowd);
    agent.walker.seat = seat++;
    agent.walker.free_speed = lender.free_speed;
    take(agent.walker);
  }
}

void Crowds::begin_cycle(bool has_everyone_started) {
  Clock end_of_cycle = world_.clock;
  end_of_cycle.tick();
  book_.set_clock(end_of_cycle);
  if (world_.clock.every(drawing_interval)) {
    is_striding_ = rules_.can_stride && has_everyone_started && !world_.clock.has_frames_within(drawing_interval);
    guests_.allow(is_striding_);
    draw_crowds();
    draw_free_walkers();
  }
  moved_ = crowds_.size();
  for (std::size_t i = 0; i < moved_ && !is_striding_; ++i)
    lend_cover(i, [&](const Walker& agent) { pool_.add(agent); });
}

void Crowds::take_back(Walker& walker) {
  Walker& seated = crowds_[walker.crowd].cover[walker.seat].walker;
  seated = walker;
  walker.crowd = -1;
  (walker.state == Walker::State::walking ? walker : seated).state = Walker::State::gone;
}

void Crowds::share_news(const std::function<void(std::uint32_t, std::uint32_t)>& learnt) {
  for (Crowd& crowd : crowds_) {
    std::uint32_t news = 0;
    for (const BoundaryAgent& agent : crowd.cover) news |= agent.walker.intent.known & ~crowd.intent.known;
    if (news == 0) continue;
    crowd.intent.known |= news;
    for (const Member& member : book_.read_members(crowd)) learnt(member.civilian.id, news);
    for (BoundaryAgent& agent : crowd.cover) {
      if ((news & ~agent.walker.intent.known) != 0) learnt(agent.walker.civilian.id, news & ~agent.walker.intent.known);
      agent.walker.intent.known |= news;
    }
  }
}

void Crowds::stride_and_keep(const Stride& stride, const Upkeep::Moved& moved) {
  const auto seconds =
      static_cast<float>(static_cast<double>(world_.clock.cycles_in(drawing_interval)) * world_.clock.cycle_length());
  std::size_t guests_moved = 0;
  const auto move = [&](std::span<Walker> guests) {
    constexpr std::size_t at_once = 512;
    for (std::size_t first = 0; first < guests.size(); first += at_once) {
      const std::span<Walker> few = guests.subspan(first, std::min(at_once, guests.size() - first));
      stride(few, seconds, free_walkers_);
      recruiter_.review(few);
    }
    guests_moved += guests.size();
  };
  for (std::size_t first = 0; first < moved_; first += crowds_at_once) {
    const std::size_t end = std::min(first + crowds_at_once, moved_);
    striders_.clear();
    for (std::size_t i = first; i < end; ++i) lend_cover(i, [&](const Walker& agent) { striders_.push_back(agent); });
    stride(striders_, seconds, free_walkers_);
    if (!striders_.empty()) move(guests_.before(striders_.back().position, guests_moved));
    for (std::size_t i = first; i < end; ++i) upkeep_.keep(crowds_[i], seconds, moved);
  }
  move(guests_.all().subspan(guests_moved));
}

void Crowds::end_cycle(const Stride& stride, const Upkeep::Moved& moved) {
  if (is_striding_) {
    if (!book_.clock().every(drawing_interval)) return;
    stride_and_keep(stride, moved);
  } else {
    for (std::size_t i = 0; i < moved_; ++i)
      upkeep_.keep(crowds_[i], static_cast<float>(world_.clock.cycle_length()), moved);
  }
  upkeep_.admit_taken();
  const bool is_recruiting = recruiter_.is_due();
  for (std::size_t i = 0; i < moved_ && is_recruiting; ++i) merger_.try_merging(crowds_[i]);
  guests_.close_ranks();
  if (is_recruiting) guests_.put_in_mesh_order();
}

void Crowds::serialise(Archive& archive) {
  std::size_t count = crowds_.size();
  archive(book_, guests_, count);
  crowds_.resize(count);
  for (Crowd& crowd : crowds_) archive(crowd);
  book_.set_clock(world_.clock);
}

}  // namespace throng
