#pragma once

#include <queue>

#include "base/buckets.hpp"
#include "base/random.hpp"
#include "models/colony/graph.hpp"

namespace throng {

/// Crespi and Pavone's collaborators and defectors, released in groups on a graph.
class Colony {
 public:
  struct Agent {
    bool collaborates = false;
    int group = 0;
    std::int64_t start = 0;
    int vertex = 0;
    /// The link last taken, or -1.
    int link = -1;
    /// Whether they are on that link, bound for `vertex`.
    bool is_under_way = false;
    int links_crossed = 0;
    double path_cost = 0;
    std::int64_t exit_tick = -1;
  };
  struct LinkState {
    double trace = 1;
    bool is_damaged = false;
    /// Whether its weight is posted at its `from` and its `to` end.
    std::array<bool, 2> is_posted{};
  };

  /// Reads [colony].
  Colony(Document& document, std::uint64_t seed);

  void tick();
  /// Also when nobody who is left can ever move again.
  bool is_over() const { return due_.empty() || now_ >= time_limit_; }
  std::int64_t now() const { return now_; }
  std::int64_t time_limit() const { return time_limit_; }
  std::int64_t exited() const { return exited_; }
  std::int64_t moves() const { return moves_; }
  const Graph& graph() const { return graph_; }
  const std::vector<Agent>& agents() const { return agents_; }
  const std::vector<LinkState>& links() const { return links_; }

 private:
  void release_groups(const Section& colony);
  void act(int index);
  void free_those_at(int vertex);
  void arrive(Agent& agent);
  void repair_round(int vertex);
  int choose_link(const Agent& agent);
  bool is_posted_at(int link, int vertex) const {
    return links_[link].is_posted[graph_.links[link].from == vertex ? 0 : 1];
  }

  Graph graph_;
  Random random_;
  double alpha_;
  double beta_;
  double deposit_;
  double evaporation_;
  double damage_;
  double repair_;
  double ticks_per_weight_;
  std::int64_t group_interval_;
  std::int64_t time_limit_ = 0;
  std::int64_t now_ = 0;
  std::int64_t moves_ = 0;
  std::int64_t exited_ = 0;
  Buckets<int> links_at_;
  std::vector<LinkState> links_;
  std::vector<bool> is_vertex_damaged_;
  std::vector<Agent> agents_;
  /// By vertex: defectors who can do nothing until something there is repaired.
  std::vector<std::vector<int>> stuck_at_;
  /// Tick and agent.
  std::priority_queue<std::pair<std::int64_t, int>, std::vector<std::pair<std::int64_t, int>>, std::greater<>> due_;
  std::vector<double> scores_;
};

}  // namespace throng
