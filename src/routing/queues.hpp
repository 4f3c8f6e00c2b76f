#pragma once

#include <optional>
#include <queue>
#include <unordered_map>

#include "routing/bottlenecks.hpp"
#include "routing/front.hpp"

namespace throng {

/// The bottlenecks between a place and its destination, as a list that ends with way 0. One that leads on to a
/// narrower is left out, since the queue there is never shorter. So the lists are short.
struct Way {
  std::uint32_t bottleneck = 0;
  std::uint32_t onward = 0;
  /// Persons/s, the least in the list.
  float capacity = 1e8F;
};

/// The queues that one solve foresees. The marching front books the people whom it meets through their bottlenecks, in
/// turn. Where those are booked up, the front is held until their turn comes, and other ways may get there first.
/// All times are seconds from now until someone is at the destination.
class Queues {
 public:
  explicit Queues(const Bottlenecks& bottlenecks) : bottlenecks_(bottlenecks), line_of_way_(1) {}

  /// The way from the far side of a bottleneck.
  std::uint32_t way_through(std::uint32_t bottleneck, std::uint32_t onward);
  const std::vector<Way>& ways() const { return ways_; }

  /// Books people who need `walk` seconds without queues, at each bottleneck of the way that `is_used` accepts.
  template <class IsUsed>
  void book(std::uint32_t way, float walk, float cost, float people, IsUsed&& is_used) {
    for (float due = walk; way != 0; way = ways_[way].onward) {
      if (!is_used(ways_[way].bottleneck)) continue;
      float& free_at = lines_[line_of_way_[way]].free_at;
      const float turn = std::max(free_at, due);
      free_at = turn + people / ways_[way].capacity;
      due = std::min(turn, cost);
    }
  }
  /// Keeps the arrival for `release` if its way is booked up.
  bool hold(Front::Arrival arrival, std::uint32_t way);

  struct Turn {
    Front::Arrival arrival;
    /// Its walk, and what its wait counts for.
    float cost;
  };
  /// The held arrival of least cost, if that is under the limit.
  std::optional<Turn> release(float limit);

 private:
  template <class T>
  using Heap = std::priority_queue<T, std::vector<T>, std::greater<>>;
  static constexpr float never = 1e30F;

  struct Held {
    float walk;
    std::uint32_t vertex;
    std::uint32_t way;

    bool operator>(const Held& other) const { return std::pair(walk, vertex) > std::pair(other.walk, other.vertex); }
  };
  /// The queue at one bottleneck.
  struct Line {
    float free_at = 0;
    /// The cost under which it stands in `turns_`.
    float listed_at = never;
    Heap<Held> held;
  };

  std::uint32_t longest_line(std::uint32_t way) const;
  void join(std::uint32_t line, Held held);
  void list(std::uint32_t line);

  const Bottlenecks& bottlenecks_;
  std::vector<Way> ways_{Way{}};
  std::vector<std::uint32_t> line_of_way_;
  /// The first is that of way 0, and stays empty.
  std::vector<Line> lines_{Line{}};
  std::unordered_map<std::uint64_t, std::uint32_t> way_numbers_;
  std::unordered_map<std::uint32_t, std::uint32_t> line_numbers_;
  Heap<std::pair<float, std::uint32_t>> turns_;
};

}  // namespace throng
