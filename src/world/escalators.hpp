#pragma once

#include <mutex>

#include "base/archive.hpp"
#include "routing/routes.hpp"

namespace throng {

/// Holds running escalators to their capacity, as `Turnstiles` does exits: those who are about to step on apply during
/// one cycle, and the nearest get a pass for the next. Nobody gets one at the wrong end.
class Escalators {
 public:
  Escalators(const Scenario& scenario, const Site& site, const Gates& gates, const Routes& routes);

  bool are_any() const { return !entries_.empty(); }
  bool lets_on(int level, std::uint32_t civilian) const {
    return std::ranges::binary_search(passes_, Pass{level, civilian});
  }
  /// For someone who has ended a cycle here. Safe to call from several threads.
  void apply(std::uint32_t civilian, Vec2 position, Vec2 heading, const Intent& intent) const;
  /// Ends a cycle of this many seconds.
  void settle(double seconds);

  void serialise(Archive& archive) { archive(credits_, passes_); }

 private:
  struct Entry {
    int level;
    /// The line across which it is boarded, and a place just before it.
    Vec2 from;
    Vec2 to;
    Spot before;
  };
  struct Pass {
    int level;
    std::uint32_t civilian;
    auto operator<=>(const Pass&) const = default;  // NOLINT(modernize-use-nullptr): it means the 0 in <=>
  };
  struct Application {
    std::size_t entry;
    /// Under 0 for someone who has used their pass.
    float distance;
    std::uint32_t civilian;
  };

  const Storeys& storeys_;
  const Gates& gates_;
  const Routes& routes_;
  std::vector<Entry> entries_;
  BoxGrid grid_;
  /// By entry: how many may step on now.
  std::vector<double> credits_;
  /// In order.
  std::vector<Pass> passes_;
  mutable std::vector<Application> applications_;
  mutable std::mutex filing_;
};

}  // namespace throng
