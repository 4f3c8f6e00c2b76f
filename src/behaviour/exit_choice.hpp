#pragma once

#include "motion/walker.hpp"
#include "world/world.hpp"

namespace throng {

/// Which exits someone can see, and which they make for. For people who choose exit by exit, of up to 32.
class ExitChoice {
 public:
  explicit ExitChoice(const World& world);

  /// A bit for each of `among` that is in sight.
  std::uint32_t visible(Vec2 position, std::uint32_t among) const;
  /// The route to the best exit, or `Intent::lost`. Unless they weigh times, a quicker exit does not make them turn.
  std::uint16_t choose(const Walker& walker, bool weighs_times = true) const;

 private:
  const World& world_;
  /// By exit: points spread over it.
  std::vector<std::vector<Vec2>> signs_;
};

}  // namespace throng
