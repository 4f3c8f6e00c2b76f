#pragma once

#include "crowd/guests.hpp"
#include "crowd/upkeep.hpp"
#include "site/narrows.hpp"

namespace throng {

/// Decides which free walkers form a crowd, join one, or are its guests. It marks those that it takes `gone`.
class Recruiter {
 public:
  Recruiter(const World& world, const CrowdRules& rules, const CrowdBook& book, Shaper& shaper, Upkeep& upkeep,
            const DensityGrid& dormant, std::deque<Crowd>& crowds, WalkerPool& pool, Guests& guests);

  void form_at_start(std::span<Walker> walkers);
  /// Whether it recruits in this cycle.
  bool is_due() const { return is_due_in(0); }
  /// From the pool, after they have moved.
  void recruit(std::span<Walker> walkers);
  /// After a stride, each joins a crowd, stays a guest, or returns to the pool.
  void review(std::span<Walker> guests);
  /// Takes someone who has left a crowd.
  void set_free(const Walker& walker);

 private:
  bool is_due_in(int drawings) const;
  bool is_free_to_sleep(const Walker& walker) const;
  void disturb_if_opposed(const Walker& walker);
  bool join_neighbours(Walker& walker);
  bool can_be_guest(const Walker& walker);
  bool make_guest(const Walker& walker);
  void form(std::span<Walker> walkers, std::vector<Candidate>& candidates, bool are_waiting);

  const World& world_;
  const CrowdRules& rules_;
  const CrowdBook& book_;
  Shaper& shaper_;
  Upkeep& upkeep_;
  const DensityGrid& dormant_;
  std::deque<Crowd>& crowds_;
  WalkerPool& pool_;
  Guests& guests_;
  /// No guest is there: striders would pass through too fast.
  Narrows narrows_;
};

}  // namespace throng
