#pragma once

#include <map>
#include <memory>
#include <set>

#include "crowd/crowd_book.hpp"
#include "people/arrivals.hpp"
#include "world/world.hpp"

namespace throng {

/// People who have crossed into other regions. The sender fills it in one phase, and its neighbours read it in the
/// next.
struct Mail {
  explicit Mail(HistoryFormat format) : trails(format) {}

  std::vector<Walker> walkers;
  std::vector<Crowd> crowds;
  /// Of the walkers, and of the crowds' boundary agents.
  Trails trails;
  /// The regions that they go to, each once.
  std::vector<int> addresses;

  void clear() {
    walkers.clear();
    crowds.clear();
    trails.clear();
    addresses.clear();
  }
};

/// A square of the site, with the free walkers who stand in it and the crowds whose centres do. In any phase its task
/// writes to it alone, and reads only the messages that its neighbours wrote in earlier phases.
struct Region {
  Region(int number, const Box2& square, CrowdBook own_book, HistoryFormat format)
      : index(number), box(square), book(std::move(own_book)), moved_out(format), woken_out(format) {}

  int index;
  Box2 box;
  /// Metres from its square to the nearest outlet, up to a limit.
  float to_outlet = 0;

  /// The free ones.
  Pageable<Walker> walkers;
  std::vector<Crowd> crowds;
  CrowdBook book;

  // Messages to its neighbours.
  Mail moved_out;
  Mail woken_out;
  /// Of the crowds near its sides, after they have moved.
  std::vector<Outline> outlines;
  /// Copies of the free walkers near its sides. A neighbour picks from them by their places, which reads less memory.
  Pageable<Walker> halo;
  std::vector<Vec2> halo_places;
  /// Copies of those near a seam, on the apron across it.
  Pageable<Walker> images;
  /// Its crowds with their covers, and its free walkers, before walls are allowed for.
  DensityGrid drawn_crowds;
  DensityGrid drawn_walkers;

  // From and to the engine.
  std::vector<Walker> newcomers;
  std::vector<Arrivals::Offer*> offers;
  /// Moves that may cross a measuring line.
  std::vector<std::pair<Vec2, Vec2>> moves;
  std::int64_t steps_taken = 0;
  /// Whether its free walkers wait in the database between phases.
  bool rests = false;
  /// Round its crowds' centres. And round those of all nine regions, who must feel the free walkers there.
  Box2 crowd_box;
  Box2 watched;
  /// After free walkers have failed to form a crowd, they do not try again until this time.
  double next_try = 0;
  /// Whether it has taken in those who moved into it in this cycle.
  bool has_received = false;
  bool has_broken_crowd = false;
  bool is_active = false;
  /// Its free walkers who are present.
  std::int64_t present = 0;
  /// Round the places where enough of them might sleep to make a crowd. Set before a revision is due.
  Box2 drowsy;
  /// The memory of its crowds, in free walkers.
  std::size_t crowd_weight = 0;

  void measure_crowds() {
    crowd_box = {};
    for (const Crowd& crowd : crowds) crowd_box.include(crowd.frame.origin);
  }
  bool is_empty() const { return walkers.count() == 0 && crowds.empty() && newcomers.empty(); }
};

/// The grid of regions. One is made when someone first comes to it.
class Regions {
 public:
  Regions(const World& world, float side, ChunkStore& chunks, HistoryFormat format);

  int index_at(Vec2 p) const {
    return std::clamp(static_cast<int>(p.y * per_metre_), 0, size_.y - 1) * size_.x +
           std::clamp(static_cast<int>(p.x * per_metre_), 0, size_.x - 1);
  }
  bool is_single() const { return all_.size() == 1; }
  /// Null unless it is active.
  Region* find(int index) const { return all_[index] && all_[index]->is_active ? all_[index].get() : nullptr; }
  Region& activate(int index);
  /// Those with people or mail, in order.
  const std::vector<Region*>& active();
  /// Stops work on those that are empty, and frees their memory.
  void retire_empty();
  /// With the retired ones.
  std::vector<Region*> made() const;

  /// Visits the active ones of the nine round a region, itself among them, and then those that a seam or a lift
  /// joins to it.
  template <class Visit>
  void for_each_round(const Region& region, Visit&& visit) const {
    const Cell at{region.index % size_.x, region.index / size_.x};
    for (int y = std::max(0, at.y - 1); y <= std::min(size_.y - 1, at.y + 1); ++y) {
      for (int x = std::max(0, at.x - 1); x <= std::min(size_.x - 1, at.x + 1); ++x) {
        if (const Region* other = find(y * size_.x + x)) visit(*other);
      }
    }
    if (const auto far = linked_.find(region.index); far != linked_.end()) {
      for (const int index : far->second) {
        if (const Region* other = find(index)) visit(*other);
      }
    }
  }

 private:
  /// In shift_levels.cpp.
  void link_levels();

  const World& world_;
  float side_;
  float per_metre_;
  ChunkStore& chunks_;
  HistoryFormat format_;
  Cell size_;
  std::vector<std::unique_ptr<Region>> all_;
  std::map<int, std::set<int>> linked_;
  std::vector<Region*> active_;
  bool is_sorted_ = true;
};

}  // namespace throng
