#pragma once

#include "crowd/lookout.hpp"
#include "crowd/shaper.hpp"

namespace throng {

/// Section 3.4 of the paper: what each crowd agent does after its boundary agents have moved.
class Upkeep {
 public:
  Upkeep(const World& world, const CrowdRules& rules, CrowdBook& book, Shaper& shaper, const DensityGrid& dormant,
         const DensityGrid& free_walkers, std::deque<Crowd>& crowds);

  /// Told when a crowd has moved, before any of its members wake.
  using Moved = std::function<void(const Crowd&, const Affine& frame_before)>;

  /// Its boundary agents have moved for this long.
  void keep(Crowd& crowd, float seconds, const Moved& moved);
  /// They are admitted in the crowd's turn, or else by `admit_taken`.
  void offer(Crowd& crowd, const Walker& joiner);
  /// Admits those who were taken by a crowd that had already had its turn.
  void admit_taken();

 private:
  /// Seats the crowd's joiners in gaps of the cover, or puts them to sleep, and stores all who fell asleep.
  void admit_joiners(Crowd& crowd);
  void take_in_joiners(Crowd& crowd);
  bool fill_gap_with(Crowd& crowd, const Walker& walker) const;
  /// Returns the root mean square of how far boundary agents are from their anchors.
  float drop_strays(Crowd& crowd);
  void part(Crowd& crowd, const Walker& walker);
  void put_to_sleep(Crowd& crowd, const Walker& walker);

  bool has_gap(const Crowd& crowd) const;
  bool must_dissolve(const Crowd& crowd) const;

  const World& world_;
  const CrowdRules& rules_;
  CrowdBook& book_;
  Shaper& shaper_;
  const DensityGrid& dormant_;
  Lookout lookout_;
  std::deque<Crowd>& crowds_;
  Clearance clearance_;
  std::vector<Member> sleepers_;
  std::vector<Crowd*> takers_;
};

}  // namespace throng
