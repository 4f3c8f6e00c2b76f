#pragma once

#include <functional>
#include <map>

#include "base/archive.hpp"
#include "base/few_warnings.hpp"
#include "people/civilian.hpp"
#include "site/locator.hpp"
#include "site/site.hpp"

namespace throng {

/// People who come out of buildings and sources during a run. Until then each is only a count at an inlet.
class Arrivals {
 public:
  /// Someone who is due, and where they would step out.
  struct Offer {
    std::uint32_t inlet;
    Vec2 position;
    bool is_blocked = false;
  };
  /// An offer is blocked by anyone this near.
  static constexpr float elbow_room = 0.55F;  // m

  Arrivals(const Scenario& scenario, const Site& site, std::uint32_t first_id, const Workers& workers,
           const Locator& locator, Warnings& warnings);

  /// Calls visit(population, place, people) for each door, and each spot of a source with its share.
  void for_each_inlet(const std::function<void(int, Vec2, std::int64_t)>& visit) const;
  std::int64_t waiting() const { return waiting_; }
  std::int64_t count(std::size_t population) const { return counts_[population]; }
  /// How many of a population will come out in each island of the site. A source shares them out by its area.
  const std::map<int, std::int64_t>& by_island(std::size_t population) const { return by_island_[population]; }
  /// `occasion` must differ between calls.
  std::vector<Offer> offers(double time, std::uint32_t occasion) const;
  /// Makes the people of the offers that are not blocked.
  std::vector<Newcomer> release(const std::vector<Offer>& offers, double time);

  std::int64_t bytes() const { return bytes_of(inlets_); }
  void serialise(Archive& archive) { archive(inlets_, waiting_, next_id_); }

 private:
  /// A door, or a source.
  struct Inlet {
    int population;
    Vec2 door;
    std::int64_t left;
    /// When the next person is due, and the share of the delay's distribution that is over by then.
    double due = 0;
    double share = 0;
  };

  void add_doors(int population, const std::vector<std::size_t>& buildings, const Workers& workers,
                 const Locator& locator, FewWarnings& warnings);
  void add_source(int population, const Locator& locator, FewWarnings& warnings);
  void schedule_next(std::uint32_t index);

  const Scenario& scenario_;
  const Site& site_;
  std::vector<Inlet> inlets_;
  /// By population: the places in a source where people can appear, all apart from each other.
  std::vector<std::vector<Vec2>> source_spots_;
  std::vector<std::int64_t> counts_;
  std::vector<std::map<int, std::int64_t>> by_island_;
  std::int64_t waiting_ = 0;
  std::uint32_t next_id_;
};

}  // namespace throng
