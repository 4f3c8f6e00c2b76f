// Highway compiles this file once for each instruction set.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

#include "crowd/discs.hpp"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "crowd/discs.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace throng::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A short pack writes on into the slots of later ones, which then write theirs again.
void push_discs(std::span<const Discs::Pack> packs, const float* x, const float* y, const float* radius,
                const float* give, float* next_x, float* next_y) {
  const hn::CappedTag<float, 16> lanes;
  for (const Discs::Pack& pack : packs) {
    for (std::size_t slot = pack.first; slot < pack.first + 16; slot += hn::Lanes(lanes)) {
      const auto own_x = hn::LoadU(lanes, x + slot);
      const auto own_y = hn::LoadU(lanes, y + slot);
      const auto own_radius = hn::LoadU(lanes, radius + slot);
      auto push_x = hn::Zero(lanes);
      auto push_y = hn::Zero(lanes);
      for (const auto& [begin, end] : pack.near) {
        for (std::uint32_t j = begin; j < end; ++j) {
          const auto dx = own_x - hn::Set(lanes, x[j]);
          const auto dy = own_y - hn::Set(lanes, y[j]);
          const auto squared = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Set(lanes, 1e-8F)));
          const auto overlap =
              hn::Max(hn::Zero(lanes), hn::MulSub(own_radius + hn::Set(lanes, radius[j]),
                                                  hn::ApproximateReciprocalSqrt(squared), hn::Set(lanes, 1)));
          push_x = hn::MulAdd(overlap, dx, push_x);
          push_y = hn::MulAdd(overlap, dy, push_y);
        }
      }
      const auto share = hn::LoadU(lanes, give + slot);
      hn::StoreU(hn::MulAdd(push_x, share, own_x), lanes, next_x + slot);
      hn::StoreU(hn::MulAdd(push_y, share, own_y), lanes, next_y + slot);
    }
  }
}

}  // namespace throng::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace throng {

HWY_EXPORT(push_discs);

void Discs::arrange(std::span<const Disc> discs, const Box2& box) {
  constexpr std::uint32_t pack_width = 16;
  constexpr float give = 0.4F;  // of an overlap; much more would overshoot in a tight packing
  constexpr float per_metre = 1 / (2 * largest_radius);
  // An empty cell lies beyond each side.
  const int columns = static_cast<int>(box.size().x * per_metre) + 3;
  const int rows = static_cast<int>(box.size().y * per_metre) + 3;
  const auto cell_at = [&](Vec2 p) {
    const Vec2 within = (p - box.min) * per_metre;
    return (static_cast<int>(within.y) + 1) * columns + static_cast<int>(within.x) + 1;
  };
  first_in_cell_.assign(static_cast<std::size_t>(columns) * rows + 2, 0);
  slot_of_.resize(discs.size());
  for (std::size_t i = 0; i < discs.size(); ++i) ++first_in_cell_[(slot_of_[i] = cell_at(discs[i].centre)) + 2];
  std::partial_sum(first_in_cell_.begin(), first_in_cell_.end(), first_in_cell_.begin());
  for (auto* column : {&x_, &y_, &radius_, &give_, &next_x_, &next_y_}) column->resize(discs.size() + pack_width);
  for (std::size_t i = 0; i < discs.size(); ++i) {
    const std::uint32_t slot = slot_of_[i] = first_in_cell_[slot_of_[i] + 1]++;
    x_[slot] = discs[i].centre.x;
    y_[slot] = discs[i].centre.y;
    radius_[slot] = discs[i].radius;
    give_[slot] = discs[i].is_fixed ? 0 : give;
  }
  packs_.clear();
  for (int row = 1; row + 1 < rows; ++row) {
    const std::uint32_t end = first_in_cell_[(row + 1) * columns];
    for (std::uint32_t first = first_in_cell_[row * columns]; first < end; first += pack_width) {
      const std::uint32_t last = std::min(first + pack_width, end) - 1;
      const int west = cell_at({x_[first], y_[first]}) - 1;
      const int east = cell_at({x_[last], y_[last]}) + 2;
      Pack& pack = packs_.emplace_back(Pack{first, {}});
      for (int r = 0; r < 3; ++r)
        pack.near[r] = {first_in_cell_[west + (r - 1) * columns], first_in_cell_[east + (r - 1) * columns]};
    }
  }
}

void Discs::push_apart() {
  HWY_DYNAMIC_DISPATCH(push_discs)
  (packs_, x_.data(), y_.data(), radius_.data(), give_.data(), next_x_.data(), next_y_.data());
  x_.swap(next_x_);
  y_.swap(next_y_);
}

}  // namespace throng
#endif
