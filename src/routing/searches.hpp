#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "base/archive.hpp"
#include "routing/level_links.hpp"
#include "site/gates.hpp"

namespace throng {

/// People who know no way out walk to the nearest ground that they have not seen. This holds what each remembers.
/// Different people may be served on different threads at once.
class Searches {
 public:
  Searches(const Scenario& scenario, const Site& site, const Bottlenecks& bottlenecks, const LevelLinks& links,
           const Gates& gates);

  struct Searcher {
    std::uint32_t id = 0;
    Vec2 position;
    Vec2 heading;
    /// They do not fit through gaps up to this width, in m.
    float too_narrow = 0;
    bool takes_stairs = true;
  };
  /// Remembers what they see from here.
  void look_round(const Searcher& searcher);
  /// The way to go. Nothing if they have seen all that they can reach, and then they start afresh.
  std::optional<Vec2> heading(const Searcher& searcher);
  void forget(std::uint32_t id);
  void serialise(Archive& archive);

 private:
  struct Memory {
    std::uint32_t id = 0;
    Vec2 looked_from{-1e6F, -1e6F};
    /// Lookouts, in order.
    std::vector<std::uint32_t> seen;
    /// Vertices, from the lookout that they are making for back to the next.
    std::vector<std::uint32_t> path;

    bool has_seen(std::uint32_t lookout) const { return std::binary_search(seen.begin(), seen.end(), lookout); }
    void serialise(Archive& archive) { archive(id, looked_from, seen, path); }
  };

  void place_lookouts();
  Memory& memory_of(std::uint32_t id);
  bool can_step(std::uint32_t triangle, std::uint32_t from, std::uint32_t to, const Searcher& searcher,
                std::span<const Vec2> belts) const;
  float reluctance_to_cross(int seam) const;
  bool can_walk_straight(Vec2 from, Vec2 to) const;
  std::vector<std::uint32_t> path_to_unseen(const Searcher& searcher, const Memory& memory) const;

  const Scenario& scenario_;
  const Site& site_;
  const Mesh& mesh_;
  const Bottlenecks& bottlenecks_;
  const LevelLinks& links_;
  const Gates& gates_;
  /// A lookout is a vertex that stands for the ground within a few steps of it.
  std::vector<bool> is_lookout_;
  /// By cell of the mesh.
  Buckets<std::uint32_t> lookouts_;
  /// Guards the map, and not the memories in it.
  std::mutex mutex_;
  std::map<std::uint32_t, Memory> memories_;
};

}  // namespace throng
