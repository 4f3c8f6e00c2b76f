#pragma once

#include <bitset>
#include <functional>
#include <map>

#include "people/civilian.hpp"
#include "site/site.hpp"

namespace throng {

/// Where the people who stand on the ground at the start are. They take slots of one hexagonal lattice, so bodies
/// cannot overlap. The plan costs one bit for each slot, and people are made only as they are streamed out.
class Placement {
 public:
  /// Refuses people who do not fit, or cannot reach an exit.
  Placement(const Scenario& scenario, const Site& site, const Workers& workers, Warnings& warnings);

  std::int64_t count(std::size_t population) const { return counts_[population]; }
  std::int64_t total() const;
  /// Gives everyone, in batches of neighbours from one population, with ids rising from 1.
  void stream(const std::function<void(const std::vector<Newcomer>&)>& take) const;

 private:
  static constexpr int tile_side = 128;  // slots
  using Slots = std::bitset<static_cast<std::size_t>(tile_side) * tile_side>;
  /// By row and column of the tile.
  using SlotMap = std::map<std::pair<int, int>, Slots>;

  struct Room {
    SlotMap slots;
    std::int64_t count = 0;
    std::int64_t unreachable = 0;
  };

  void check_positions(const Population& population, Warnings& warnings) const;
  /// The population that does not fit, or -1.
  int try_lattice(Warnings& warnings);
  Room room_for(const Population& population) const;
  void block_given_positions(SlotMap& taken) const;
  void choose(std::size_t population, const Room& room, SlotMap& taken);
  Vec2 slot_position(std::pair<int, int> tile, std::size_t slot) const;
  std::pair<int, int> tile_at(Vec2 p) const;
  /// For ground too narrow for any lattice.
  bool try_scattering();

  const Scenario& scenario_;
  const Site& site_;
  const Workers& workers_;
  float widest_body_ = 0;
  float pitch_ = 0;
  std::vector<std::int64_t> counts_;
  std::vector<SlotMap> chosen_;
  std::vector<std::vector<Vec2>> scattered_;
};

}  // namespace throng
