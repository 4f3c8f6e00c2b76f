#include "site/nearby.hpp"

#include <span>

#include "geometry/overlay.hpp"

namespace throng {
namespace {

struct Halver {
  const std::vector<Box>& boxes;
  const Workers& workers;
  const std::function<void(std::size_t, const Shape&)>& visit;

  void descend(const Shape& shape, std::span<std::size_t> chosen, double margin) const {
    Box all;
    for (const std::size_t i : chosen) {
      all.include(boxes[i].min);
      all.include(boxes[i].max);
    }
    // The margin shrinks, so that no cut runs along an earlier one.
    const Shape part = clip(shape, all.grown(margin));
    if (chosen.size() == 1) return visit(chosen[0], part);
    const auto key = [&, by_x = all.size().x > all.size().y](std::size_t i) {
      return std::pair(by_x ? boxes[i].centre().x : boxes[i].centre().y, i);
    };
    const std::size_t half = chosen.size() / 2;
    std::ranges::nth_element(chosen, chosen.begin() + static_cast<std::ptrdiff_t>(half), {}, key);
    workers.each(2, [&](std::size_t side) {
      descend(part, side == 0 ? chosen.first(half) : chosen.subspan(half), 0.9 * margin);
    });
  }
};

}  // namespace

void for_parts_in(const Shape& shape, const std::vector<Box>& boxes, const Workers& workers,
                  const std::function<void(std::size_t, const Shape&)>& visit) {
  constexpr double first_margin = 0.7317;  // m; odd, to keep cuts off walls at round coordinates
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    if (!boxes[i].empty()) chosen.push_back(i);
  }
  if (!chosen.empty()) Halver{boxes, workers, visit}.descend(shape, chosen, first_margin);
}

}  // namespace throng
