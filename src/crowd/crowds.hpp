#pragma once

#include <functional>

#include "crowd/upkeep.hpp"

namespace throng {

/// All the crowd agents of a macro-micro run. The calls of a cycle come in the order below.
class Crowds {
 public:
  Crowds(const World& world, RunFile& file, WalkerPool& pool, DormantDensity& dormant);

  /// Makes crowds of people who have just been placed, and marks them `gone`.
  void form_at_start(std::span<Walker> walkers);

  /// Draws the dormant on the density grid, and lends the boundary agents to the pool for the cycle.
  void begin_cycle();
  /// Takes back a boundary agent that has moved.
  void take_back(Walker& walker);
  /// Offers free walkers who have moved to the crowds round them, and makes new crowds of others.
  void recruit(std::span<Walker> walkers);
  /// Passes what one boundary agent has learnt to the whole crowd, and calls back for each dormant member.
  void share_news(const std::function<void(std::uint32_t civilian, std::uint32_t news)>& learnt);
  void end_cycle(const Upkeep::Moved& moved);

  std::deque<Crowd>& all() { return crowds_; }
  CrowdBook& book() { return book_; }
  /// The density grid is drawn once a second, and is not saved.
  bool can_checkpoint() const { return world_.clock.every(drawing_interval); }
  void serialise(Archive& archive);

 private:
  void draw();
  bool is_free_to_sleep(const Walker& walker) const;
  void disturb_if_opposed(const Walker& walker);
  bool join_neighbours(Walker& walker);
  void form(std::span<Walker> walkers, std::vector<Candidate>& candidates, bool are_waiting);

  const World& world_;
  WalkerPool& pool_;
  DormantDensity& dormant_;
  CrowdRules rules_;
  CrowdBook book_;
  /// A deque, so that a crowd stays in place while others split from it.
  std::deque<Crowd> crowds_;
  Shaper shaper_;
  Upkeep upkeep_;
  /// Those whose boundary agents moved in this cycle. Newer ones follow them in the list.
  std::size_t moved_ = 0;
  bool is_recruiting_ = false;
};

}  // namespace throng
