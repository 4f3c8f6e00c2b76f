#pragma once

#include <functional>

#include "crowd/merger.hpp"
#include "crowd/recruiter.hpp"
#include "motion/wall_allowance.hpp"

namespace throng {

/// All the crowd agents of a macro-micro run. The calls of a cycle come in the order below.
///
/// Boundary agents move in one of two ways. They step among the free walkers, and meet them one by one. Or they stride:
/// they take one step for each drawing, and they and the free walkers feel each other only as density.
class Crowds {
 public:
  Crowds(const World& world, RunFile& file, WalkerPool& pool, DensityGrid& dormant);

  /// Makes crowds of people who have just been placed, and marks them `gone`.
  void form_at_start(std::span<Walker> walkers) { recruiter_.form_at_start(walkers); }

  /// Draws the density if that is due. Unless they stride, it lends the boundary agents to the pool for the cycle.
  void begin_cycle(bool has_everyone_started);
  /// Takes back a boundary agent that has moved.
  void take_back(Walker& walker);
  /// Offers free walkers who have moved to the crowds round them, and makes new crowds of others.
  void recruit(std::span<Walker> walkers) { recruiter_.recruit(walkers); }
  /// Passes what one boundary agent has learnt to the whole crowd, and calls back for each dormant member.
  void share_news(const std::function<void(std::uint32_t civilian, std::uint32_t news)>& learnt);
  /// Moves striders for the seconds that end with this cycle, and has boundary agents taken back.
  using Stride = std::function<void(std::span<Walker> agents, float seconds, const DensityGrid& free_walkers)>;
  void end_cycle(const Stride& stride, const Upkeep::Moved& moved);

  std::deque<Crowd>& all() { return crowds_; }
  std::span<const Walker> guests() { return guests_.all(); }
  CrowdBook& book() { return book_; }
  /// The density is drawn once a second, and is not saved.
  bool can_checkpoint() const { return world_.clock.every(drawing_interval); }
  void serialise(Archive& archive);

 private:
  void put_in_mesh_order();
  void draw_crowds();
  void draw_free_walkers();
  template <class Take>
  void lend_cover(std::size_t crowd, Take&& take);
  void stride_and_keep(const Stride& stride, const Upkeep::Moved& moved);

  const World& world_;
  WalkerPool& pool_;
  DensityGrid& dormant_;
  /// Only of those near crowds.
  DensityGrid free_walkers_;
  WallAllowance walls_;
  CrowdRules rules_;
  CrowdBook book_;
  /// A deque, so that a crowd stays in place while others split from it.
  std::deque<Crowd> crowds_;
  Shaper shaper_;
  Upkeep upkeep_;
  Merger merger_;
  Guests guests_;
  Recruiter recruiter_;
  /// Those whose boundary agents move in this cycle. Newer ones follow them in the list.
  std::size_t moved_ = 0;
  bool is_striding_ = false;
  std::vector<Parcel> singles_;
  std::vector<Walker> striders_;
};

}  // namespace throng
