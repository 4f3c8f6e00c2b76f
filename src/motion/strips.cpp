#include "motion/strips.hpp"

#include <hwy/targets.h>

#include <numeric>

#include "base/sort_keys.hpp"

namespace throng {
namespace {

// A sort key is the strip, then x in columns, then the walker's index.
constexpr unsigned index_bits = 29;
constexpr unsigned column_bits = 19;
constexpr float columns_per_metre = 8;
constexpr std::size_t walkers_per_task = 2048;

std::uint32_t index_in(std::uint64_t key) { return key & ((1U << index_bits) - 1); }
std::uint32_t column_in(std::uint64_t key) { return key >> index_bits & ((1U << column_bits) - 1); }
std::uint32_t row_in(std::uint64_t key) { return key >> (index_bits + column_bits); }
std::uint32_t whole(float value) { return static_cast<int>(std::max(0.0F, value)); }

}  // namespace

Strips::Strips(const Workers& workers)
    : workers_(workers), width_((hwy::SupportedTargets() & HWY_AVX3) != 0 ? 16 : 8) {}

void Strips::sort(std::span<const Walker> walkers, float reach) {
  reach_ = reach;
  keys_.resize(walkers.size());
  workers_.split(walkers.size(), walkers_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Vec2 p = walkers[i].position;
      keys_[i] =
          (std::uint64_t{whole(p.y * (1 / reach))} << column_bits | whole(p.x * columns_per_metre)) << index_bits | i;
    }
  });
  sort_keys(keys_);
}

void Strips::reorder(std::span<Walker> walkers, float reach) {
  sort(walkers, reach);
  std::vector<Walker> sorted;
  sorted.reserve(walkers.size());
  for (const std::uint64_t key : keys_) sorted.push_back(walkers[index_in(key)]);
  std::copy(sorted.begin(), sorted.end(), walkers.begin());
}

void Strips::build(std::span<const Walker> walkers, float reach) {
  sort(walkers, reach);
  strips_.clear();
  std::uint32_t slots = 0;
  for (auto first = keys_.begin(), end = first; first != keys_.end(); first = end) {
    const std::uint32_t row = row_in(*first);
    end = std::partition_point(first, keys_.end(), [&](std::uint64_t key) { return row_in(key) == row; });
    const auto count = static_cast<std::uint32_t>(end - first);
    strips_.push_back({row, {slots, slots + count}, static_cast<std::size_t>(first - keys_.begin())});
    slots += (count + width_ - 1) / width_ * width_;
  }
  walker_in_.resize(slots);
  column_of_.resize(slots);
  packs_.resize(slots / width_);
  const std::size_t strips_per_task = 1 + walkers_per_task * strips_.size() / (keys_.size() + 1);
  for (const auto stage : {&Strips::fill, &Strips::find_neighbours}) {
    workers_.split(strips_.size(), strips_per_task, [&](std::size_t begin, std::size_t end) {
      for (std::size_t strip = begin; strip < end; ++strip) (this->*stage)(strip);
    });
  }
}

void Strips::fill(std::size_t strip) {
  const Pack::Run slots = strips_[strip].slots;
  const std::uint64_t* key = &keys_[strips_[strip].first_key];
  for (std::uint32_t slot = slots.begin; slot < slots.end; ++slot, ++key) {
    walker_in_[slot] = index_in(*key);
    column_of_[slot] = column_in(*key);
  }
  for (std::uint32_t slot = slots.end; slot % width_ != 0; ++slot) walker_in_[slot] = nobody;
}

void Strips::line_up(std::size_t count) {
  strips_.clear();
  packs_.clear();
  for (std::uint32_t first = 0; first < count; first += width_) packs_.push_back({first, {}});
  walker_in_.assign(packs_.size() * width_, nobody);
  std::iota(walker_in_.begin(), walker_in_.begin() + static_cast<std::ptrdiff_t>(count), 0);
}

void Strips::find_neighbours(std::size_t strip) {
  const Strip& own = strips_[strip];
  std::array<Pack::Run, 3> rows{Pack::Run{}, own.slots, Pack::Run{}};
  if (strip > 0 && strips_[strip - 1].row + 1 == own.row) rows[0] = strips_[strip - 1].slots;
  if (strip + 1 < strips_.size() && strips_[strip + 1].row == own.row + 1) rows[2] = strips_[strip + 1].slots;
  const std::uint32_t margin = whole(reach_ * columns_per_metre);
  Pack pack;
  for (std::size_t r = 0; r < rows.size(); ++r) pack.near[r] = {rows[r].begin, rows[r].begin};
  for (pack.first = own.slots.begin; pack.first < own.slots.end; pack.first += width_) {
    const std::uint32_t west = column_of_[pack.first];
    const std::uint32_t east = column_of_[std::min(pack.first + width_, own.slots.end) - 1] + margin;
    for (std::size_t r = 0; r < rows.size(); ++r) {
      Pack::Run& run = pack.near[r];
      while (run.begin < rows[r].end && column_of_[run.begin] + margin < west) ++run.begin;
      while (run.end < rows[r].end && column_of_[run.end] <= east) ++run.end;
    }
    packs_[pack.first / width_] = pack;
  }
}

std::array<Pack::Run, 3> Strips::near(Vec2 p) const {
  std::array<Pack::Run, 3> runs;
  const std::uint32_t row = whole(p.y / reach_);
  auto strip = std::partition_point(strips_.begin(), strips_.end(), [&](const Strip& s) { return s.row + 1 < row; });
  for (std::size_t r = 0; strip != strips_.end() && strip->row <= row + 1; ++strip, ++r) {
    const auto first_from = [&](float x) {
      const auto* columns = column_of_.data();
      return static_cast<std::uint32_t>(
          std::lower_bound(columns + strip->slots.begin, columns + strip->slots.end, whole(x * columns_per_metre)) -
          columns);
    };
    runs[r] = {first_from(p.x - reach_), first_from(p.x + reach_)};
  }
  return runs;
}

}  // namespace throng
