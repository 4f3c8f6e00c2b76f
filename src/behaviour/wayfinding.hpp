#pragma once

#include "behaviour/exit_choice.hpp"
#include "behaviour/rescuers.hpp"
#include "motion/strips.hpp"

namespace throng {

/// How people who do not simply follow one field find their way: landmarks, news, rescuers, following, exploring.
class Wayfinding {
 public:
  /// Seconds between decisions.
  static constexpr double interval = 1;
  static bool is_needed(const Scenario& scenario);

  Wayfinding(const World& world, Ledger& ledger);

  /// Gives a newcomer a first route.
  void orient(Walker& walker) const;
  /// Updates the intent of the first `own` walkers, from what all knew before.
  void decide(std::span<Walker> walkers, std::size_t own);
  void log_news(std::uint32_t civilian, std::uint32_t news, std::string_view source);
  Rescuers& rescuers() { return rescuers_; }

 private:
  struct Neighbour {
    Vec2 position;
    Vec2 heading;
    std::uint32_t known;
    bool is_lost;
  };

  void index_neighbours(std::span<const Walker> walkers);
  bool is_in_view(Vec2 from, Vec2 to) const;
  void learn(Walker& walker, std::uint32_t exits, std::string_view source);
  void listen(Walker& walker);
  void heed_rescuers(Walker& walker);
  void pass_landmark(Walker& walker);
  bool chooses_exit(const Intent& intent) const;
  void choose_exit(Walker& walker, bool has_news);
  void follow_or_explore(Walker& walker) const;
  void wander(Walker& walker) const;

  const World& world_;
  Ledger& ledger_;
  ExitChoice choice_;
  Rescuers rescuers_;
  float visibility_;
  Strips strips_;
  /// By slot of the strips.
  std::vector<Neighbour> neighbours_;
  /// By pack of the strips: all that its people know.
  std::vector<std::uint32_t> known_in_pack_;
  /// A bit for each exit that exists.
  std::uint32_t real_exits_;
};

}  // namespace throng
