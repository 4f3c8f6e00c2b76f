#pragma once

#include "behaviour/wayfinding.hpp"
#include "crowd/crowds.hpp"
#include "motion/stepper.hpp"
#include "run/engine.hpp"

namespace throng {

/// The modes with a force law. With crowds it is macro-micro; without, micro or paged.
class WalkingEngine final : public Engine {
 public:
  WalkingEngine(World& world, const Outputs& outputs, WalkerPool::Settings paging, bool has_crowds);

  void admit(const std::vector<Newcomer>& people) override;
  void advance(std::vector<Arrivals::Offer>& offers) override;
  void gates_changed() override { world_.routes.gates_changed(world_.clock.now()); }
  HeadCount record() override;
  void census(const Sightings& take) override;
  void write_pending() override;
  bool can_checkpoint() const override { return !crowds_ || crowds_->can_checkpoint(); }
  void serialise(Archive& archive) override;
  std::vector<std::pair<std::string, std::int64_t>> tally() override;

 private:
  void refresh_routes();
  void advance_batch(std::span<Walker> walkers, std::size_t own, std::vector<Arrivals::Offer>& offers);
  /// Calls `step`, and counts the walkers' crossings of measuring lines.
  template <class Step>
  void move(std::span<const Walker> walkers, Step&& step);
  void stride(std::span<Walker> agents, float seconds, const DensityGrid& free_walkers);
  void see_out(std::span<Walker> walkers, int steps);
  void keep_crowds();
  void count_dormant_crossings(const Crowd& crowd, const Affine& frame_before);
  /// Calls visit_awake(walker, crowd id or 0) for everyone awake and present, and visit_crowd(crowd) for each crowd.
  template <class VisitAwake, class VisitCrowd>
  void for_each_in_memory(VisitAwake&& visit_awake, VisitCrowd&& visit_crowd);
  /// For those who fell asleep after the cycle.
  template <class Visit>
  void for_each_member_standing(Crowd& crowd, std::int64_t after_cycle, Visit&& visit);

  World& world_;
  Outputs out_;
  DensityGrid dormant_;
  Stepper stepper_;
  Stepper strider_;
  /// The latest start of those who are on the ground.
  float last_start_ = 0;
  /// When `civilian` was last brought up to date.
  std::int64_t written_cycle_ = 0;
  WalkerPool pool_;
  std::optional<Crowds> crowds_;
  std::optional<Wayfinding> wayfinding_;
  std::vector<Vec2> positions_;
};

}  // namespace throng
