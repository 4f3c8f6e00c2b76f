#include "run/region.hpp"

#include "crowd/unrest.hpp"

namespace throng {

Regions::Regions(const World& world, float side, ChunkStore& chunks, HistoryFormat format)
    : world_(world),
      side_(side),
      per_metre_(1 / side),
      chunks_(chunks),
      format_(format),
      size_{static_cast<int>(world.site.extent().x / side) + 1, static_cast<int>(world.site.extent().y / side) + 1},
      all_(static_cast<std::size_t>(size_.x) * size_.y) {
  link_levels();
}

Region& Regions::activate(int index) {
  std::unique_ptr<Region>& region = all_[index];
  if (!region) {
    const Cell at{index % size_.x, index / size_.x};
    const Vec2 corner = Vec2{static_cast<float>(at.x), static_cast<float>(at.y)} * side_;
    const Box2 box{corner, corner + Vec2{side_, side_}};
    region = std::make_unique<Region>(
        index, box, CrowdBook(chunks_, world_.clock, format_, index, static_cast<int>(all_.size())), format_);
    if (!is_single()) region->to_outlet = distance_to_outlet(world_.site.edges(), box, 100);
  }
  if (!std::exchange(region->is_active, true)) {
    active_.push_back(region.get());
    is_sorted_ = false;
  }
  return *region;
}

const std::vector<Region*>& Regions::active() {
  if (!std::exchange(is_sorted_, true)) std::ranges::sort(active_, {}, &Region::index);
  return active_;
}

void Regions::retire_empty() {
  std::erase_if(active_, [&](Region* region) {
    if (!region->is_empty()) return false;
    auto retired = std::make_unique<Region>(region->index, region->box, std::move(region->book), format_);
    retired->to_outlet = region->to_outlet;
    retired->next_try = region->next_try;
    retired->book.trails = Trails(format_);
    all_[retired->index] = std::move(retired);
    return true;
  });
}

std::vector<Region*> Regions::made() const {
  std::vector<Region*> list;
  for (const auto& region : all_) {
    if (region) list.push_back(region.get());
  }
  return list;
}

}  // namespace throng
