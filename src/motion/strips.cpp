#include "motion/strips.hpp"

#include <hwy/targets.h>

#include <numeric>

#include "base/sort_keys.hpp"
#include "base/tiles.hpp"

namespace throng {
namespace {

// A sort key is the place, then the walker's index. A place is the strip, then x in columns.
constexpr unsigned index_bits = 29;
constexpr unsigned column_bits = 19;
constexpr float columns_per_metre = 8;
constexpr std::int64_t next_strip = 1 << column_bits;
constexpr std::size_t walkers_per_task = 2048;
/// So many keys of the highest value follow the walkers', so that a search needs no bound.
constexpr std::uint32_t search_window = 32;

std::uint32_t index_in(std::uint64_t key) { return key & ((1U << index_bits) - 1); }
std::int64_t place_in(std::uint64_t key) { return static_cast<std::int64_t>(key >> index_bits); }
std::int64_t whole(float value) { return static_cast<int>(std::max(0.0F, value)); }

}  // namespace

Strips::Strips(const Workers& workers)
    : workers_(workers), width_((hwy::SupportedTargets() & HWY_AVX3) != 0 ? 16 : 8) {}

std::int64_t Strips::place_of(Vec2 p) const {
  return whole(p.y * (1 / reach_)) * next_strip + whole(p.x * columns_per_metre);
}

/// By column and then by strip, keeping the order. False if there are too many of those for it to pay.
bool Strips::sort_by_counting() {
  constexpr unsigned coarseness = 2;  // bits of the column that are left to a last pass, which has little to do
  const auto keys = std::span(keys_).first(count_);
  const auto digits_of = [](std::uint64_t key) {
    return Cell{static_cast<int>(place_in(key) % next_strip) >> coarseness,
                static_cast<int>(place_in(key) / next_strip)};
  };
  Bounds<int> range;
  for (const std::uint64_t key : keys) range.include(digits_of(key));
  if (keys.empty() || range.size().x + range.size().y > 16 * std::ssize(keys) + 256) return false;
  spare_keys_.resize(keys.size());
  const auto pass = [&](std::span<const std::uint64_t> from, std::span<std::uint64_t> to, int Cell::*digit) {
    firsts_.assign(range.size().*digit + 2, 0);
    for (const std::uint64_t key : from) ++firsts_[digits_of(key).*digit - range.min.*digit + 1];
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    for (const std::uint64_t key : from) to[firsts_[digits_of(key).*digit - range.min.*digit]++] = key;
  };
  pass(keys, spare_keys_, &Cell::x);
  pass(spare_keys_, keys, &Cell::y);
  for (std::size_t i = 1; i < keys.size(); ++i) {
    for (std::size_t k = i; k > 0 && keys[k] < keys[k - 1]; --k) std::swap(keys[k], keys[k - 1]);
  }
  return true;
}

void Strips::sort(std::span<const Walker> walkers, float reach) {
  reach_ = reach;
  count_ = walkers.size();
  keys_.resize(count_ + search_window);
  std::ranges::fill(std::span(keys_).subspan(count_), ~std::uint64_t{0});
  workers_.split(walkers.size(), walkers_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      keys_[i] = static_cast<std::uint64_t>(place_of(walkers[i].position)) << index_bits | i;
  });
  if (count_ > walkers_per_task || !sort_by_counting()) sort_keys(std::span(keys_).first(count_));
}

void Strips::reorder(std::span<Walker> walkers, float reach) {
  sort(walkers, reach);
  std::vector<Walker> sorted;
  sorted.reserve(walkers.size());
  for (const std::uint64_t key : std::span(keys_).first(count_)) sorted.push_back(walkers[index_in(key)]);
  std::copy(sorted.begin(), sorted.end(), walkers.begin());
}

void Strips::make_room(std::size_t count) {
  packs_.resize((count + width_ - 1) / width_);
  walker_in_.resize(packs_.size() * width_);
  std::fill(walker_in_.begin() + static_cast<std::ptrdiff_t>(count), walker_in_.end(), nobody);
}

void Strips::build(std::span<const Walker> walkers, float reach) {
  sort(walkers, reach);
  make_room(walkers.size());
  workers_.split(walkers.size(), walkers_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t slot = begin; slot < end; ++slot) walker_in_[slot] = index_in(keys_[slot]);
    find_neighbours(begin, end);
  });
}

void Strips::line_up(std::size_t count) {
  keys_.clear();
  count_ = 0;
  make_room(count);
  for (std::uint32_t first = 0; first < count; first += width_) packs_[first / width_] = {first, {}};
  std::iota(walker_in_.begin(), walker_in_.begin() + static_cast<std::ptrdiff_t>(count), 0U);
}

void Strips::mark_mixed(const float* party) {
  changes_.assign(count_, 0);
  for (std::size_t slot = 1; slot < count_; ++slot)
    changes_[slot] = changes_[slot - 1] + (party[slot] != party[slot - 1] ? 1 : 0);
  for (Pack& pack : packs_) {
    pack.is_mixed = std::ranges::any_of(pack.near, [&](Pack::Run run) {
      return run.begin < run.end &&
             (party[run.begin] != party[pack.first] || changes_[run.begin] != changes_[run.end - 1]);
    });
  }
}

std::uint32_t Strips::first_slot_from(std::int64_t place) const {
  return std::partition_point(keys_.begin(), keys_.end(), [&](std::uint64_t key) { return place_in(key) < place; }) -
         keys_.begin();
}

void Strips::find_neighbours(std::uint32_t begin, std::uint32_t end) {
  const std::int64_t margin = whole(reach_ * columns_per_metre);
  const std::uint64_t* keys = keys_.data();
  const auto move_on = [&](std::uint32_t& slot, std::int64_t place) {
    // A pack moves on by about its own width, so this halves its way there with next to no branch.
    const std::uint64_t goal = static_cast<std::uint64_t>(std::max<std::int64_t>(0, place)) << index_bits;
    while (keys[slot + search_window - 1] < goal) slot += search_window;
    for (std::uint32_t half = search_window / 2; half > 0; half /= 2) slot += keys[slot + half - 1] < goal ? half : 0;
  };
  for (int r = 0; r < 3 && begin < end; ++r) {
    const std::int64_t shift = (r - 1) * next_strip;
    const std::uint32_t start = first_slot_from(place_in(keys_[begin]) + shift - margin);
    Pack::Run run{start, start};
    for (std::uint32_t first = begin; first < end; first += width_) {
      move_on(run.begin, place_in(keys_[first]) + shift - margin);
      move_on(run.end, place_in(keys_[std::min(first + width_, end) - 1]) + shift + margin + 1);
      Pack& pack = packs_[first / width_];
      pack.first = first;
      pack.is_mixed = false;
      // The runs of a pack that spans a whole strip would overlap.
      pack.near[r] = {r == 0 ? run.begin : std::max(run.begin, pack.near[r - 1].end), run.end};
    }
  }
}

std::array<Pack::Run, 3> Strips::near(Vec2 p) const {
  const std::int64_t margin = whole(reach_ * columns_per_metre) + 1;
  std::array<Pack::Run, 3> runs;
  for (int r = 0; r < 3; ++r) {
    const std::int64_t middle = place_of(p) + (r - 1) * next_strip;
    runs[r] = {first_slot_from(middle - margin), first_slot_from(middle + margin + 1)};
  }
  return runs;
}

}  // namespace throng
