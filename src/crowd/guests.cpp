#include "crowd/guests.hpp"

#include <bit>

#include "base/sort_keys.hpp"

namespace throng {

void Guests::allow(bool is_allowed) {
  is_allowed_ = is_allowed;
  if (is_allowed && pool_.has_room_for(walkers_.size())) return;
  for (const Walker& walker : std::exchange(walkers_, {})) pool_.add(walker);
}

void Guests::close_ranks() {
  std::erase_if(walkers_, [](const Walker& walker) { return !walker.is_present(); });
  for (const Walker& walker : std::exchange(newcomers_, {})) walkers_.push_back(walker);
}

void Guests::put_in_mesh_order() {
  std::vector<std::uint64_t> order(walkers_.size());
  for (std::size_t i = 0; i < order.size(); ++i)
    order[i] = std::uint64_t{mesh_.rank_of(walkers_[i].position)} << 32U | i;
  sort_keys(order);
  std::vector<Walker> sorted;
  sorted.reserve(order.size() + order.size() / 4);
  for (const std::uint64_t key : order) sorted.push_back(walkers_[static_cast<std::uint32_t>(key)]);
  walkers_.swap(sorted);
}

std::span<Walker> Guests::before(Vec2 place, std::size_t first) {
  const std::uint32_t rank = mesh_.rank_of(place);
  // They drift out of order between sortings, which std::partition_point would not allow. It costs only speed.
  std::size_t count = 0;
  for (std::size_t step = std::bit_floor(walkers_.size() - first); step > 0; step /= 2) {
    const std::size_t probe = first + count + step - 1;
    if (probe < walkers_.size() && mesh_.rank_of(walkers_[probe].position) < rank) count += step;
  }
  return all().subspan(first, count);
}

}  // namespace throng
