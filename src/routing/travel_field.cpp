#include "routing/travel_field.hpp"

namespace throng {

class Marcher {
 public:
  explicit Marcher(const FieldProblem& problem)
      : problem_(problem), mesh_(problem.mesh), nodes_(mesh_.vertices.size()), queues_(problem.bottlenecks) {
    field_.time_.assign(nodes_.size(), TravelField::unreachable);
    for (const FieldProblem::Seed& seed : problem.seeds) {
      const Bottlenecks::Doorway* door = seed.doorway;
      const std::uint32_t way = door ? queues_.way_through(door->bottleneck, queues_.way_through(door->exit, 0)) : 0;
      offer(seed.vertex, {seed.time, seed.direction, way});
    }
  }

  /// False if it stopped short.
  bool march() {
    const auto is_wanted = [&](Front::Arrival arrival) {
      if (arrival.vertex >= nodes_.size()) return true;
      if (arrival.time != nodes_[arrival.vertex].walk) return false;
      for (const std::uint32_t t : mesh_.triangles_at_vertex[arrival.vertex]) {
        prefetch_at(&mesh_.triangles[t]);
        prefetch_at(&problem_.slowness[t]);
      }
      return true;
    };
    for (float now = 0; !is_far_enough(now);) {
      front_.gather(is_wanted);
      if (const auto turn = queues_.release(front_.is_empty() ? TravelField::unreachable : front_.next().time)) {
        now = turn->cost;
        if (offer_of(turn->arrival)) settle(turn->arrival, now);
      } else if (front_.is_empty()) {
        return true;
      } else if (const Front::Arrival arrival = front_.pop(); const Node* node = offer_of(arrival)) {
        now = arrival.time;
        if (node->is_settled || !queues_.hold(arrival, node->way)) settle(arrival, now);
      }
    }
    return false;
  }

  TravelField finish(bool is_whole) {
    field_.direction_.resize(nodes_.size());
    if (problem_.fields.size() > 1) {
      field_.ways_ = queues_.ways();
      field_.way_.resize(nodes_.size());
    }
    for (std::size_t v = 0; v < nodes_.size(); ++v) {
      if (nodes_[v].is_settled) {
        field_.direction_[v] = unit(nodes_[v].direction);
        if (!field_.way_.empty()) field_.way_[v] = nodes_[v].way;
      } else if (!is_whole) {
        field_.direction_[v] = problem_.fields[problem_.route].direction_[v];
        field_.time_[v] = problem_.fields[problem_.route].time_[v];
      }
    }
    if (problem_.links) problem_.links->complete(field_.time_, field_.direction_);
    return std::move(field_);
  }

 private:
  struct Node {
    /// Seconds, without queues.
    float walk = TravelField::unreachable;
    Vec2 direction;
    std::uint32_t way : 30 = 0;
    std::uint32_t is_settled : 1 = 0;
    std::uint32_t is_over_seam : 1 = 0;
  };
  /// A longer walk by another way, which wins if the shorter is held up. On the front, these are numbered after the
  /// vertices.
  struct Rival {
    std::uint32_t vertex;
    Node node;
  };

  void offer(std::uint32_t vertex, Node offered) {
    Node& node = nodes_[vertex];
    if (offered.way != node.way && node.walk != TravelField::unreachable) {
      if (node.is_settled) return;
      if (problem_.loads) {
        rivals_.push_back({vertex, offered.walk < node.walk ? node : offered});
        front_.push({static_cast<std::uint32_t>(nodes_.size() + rivals_.size() - 1), rivals_.back().node.walk});
      }
    }
    if (offered.walk >= node.walk) return;
    if (node.walk == TravelField::unreachable) prefetch_at(mesh_.triangles_at_vertex[vertex].data());
    offered.is_settled = node.is_settled;
    node = offered;
    front_.push({vertex, node.walk});
  }

  /// Nothing if it has been outdone.
  const Node* offer_of(Front::Arrival arrival) const {
    if (arrival.vertex < nodes_.size())
      return nodes_[arrival.vertex].walk == arrival.time ? &nodes_[arrival.vertex] : nullptr;
    const Rival& rival = rivals_[arrival.vertex - nodes_.size()];
    return nodes_[rival.vertex].is_settled ? nullptr : &rival.node;
  }

  void settle(Front::Arrival arrival, float cost) {
    std::uint32_t vertex = arrival.vertex;
    if (vertex >= nodes_.size()) {
      const Rival& rival = rivals_[vertex - nodes_.size()];
      vertex = rival.vertex;
      nodes_[vertex] = rival.node;
    }
    if (!nodes_[vertex].is_settled) {
      nodes_[vertex].is_settled = 1;
      field_.time_[vertex] = cost;
      if (problem_.loads) book(vertex, cost);
    }
    for (const std::uint32_t t : mesh_.triangles_at_vertex[vertex]) {
      const auto& [a, b, c] = mesh_.triangles[t].corners;
      if (!mesh_.triangles[t].marks.is_apron) cross_triangle(t, vertex, a == vertex ? b : a, c == vertex ? b : c);
    }
    if (problem_.links) change_level(vertex);
  }

  /// Over a seam the front goes on as a plane wave. It does not come straight back, or it would run along the seam.
  void change_level(std::uint32_t vertex) {
    const Node here = nodes_[vertex];
    for (const Storeys::Link& link : problem_.links->storeys().links_from(vertex)) {
      if (here.is_over_seam) break;
      const float metres = std::max(0.0F, -dot(link.step, unit(here.direction)));
      const int flight = problem_.bottlenecks.of_seam(link.seam);
      const std::uint32_t way = flight < 0 ? here.way : queues_.way_through(flight, here.way);
      const float squeeze =
          flight >= 0 && problem_.bottlenecks[flight].width <= problem_.too_narrow ? TravelField::squeeze : 0;
      if (!nodes_[link.to].is_settled)
        offer(link.to, {here.walk + metres * least_slowness_at(vertex) + squeeze, here.direction, way, 0, 1});
    }
    if (!problem_.takes_lifts) return;
    for (const LevelLinks::Ride& ride : problem_.links->rides_to(vertex)) {
      if (problem_.gates->is_stopped(ride.car) || nodes_[ride.departure].is_settled) continue;
      const float squeeze =
          problem_.bottlenecks[ride.bottleneck].width <= problem_.too_narrow ? TravelField::squeeze : 0;
      offer(ride.departure,
            {here.walk + ride.seconds + squeeze, ride.direction, queues_.way_through(ride.bottleneck, here.way)});
    }
  }

  float least_slowness_at(std::uint32_t vertex) const {
    float least = TravelField::unreachable;
    for (const std::uint32_t t : mesh_.triangles_at_vertex[vertex]) {
      if (!mesh_.triangles[t].marks.is_apron) least = std::min(least, problem_.slowness[t]);
    }
    return least;
  }

  void book(std::uint32_t vertex, float cost) {
    for (const Load load : (*problem_.loads)[vertex]) {
      queues_.book(nodes_[vertex].way, nodes_[vertex].walk, cost, load.people, [&](std::uint32_t bottleneck) {
        return load.route == problem_.route || problem_.fields[load.route].passes(vertex, bottleneck);
      });
    }
  }

  bool is_far_enough(float now) {
    constexpr float margin = 60;  // s, for those who are pushed aside before the next solve
    const std::span<const std::uint32_t> wanted = problem_.wanted;
    while (passed_ < wanted.size() && field_.time_[wanted[passed_]] + margin < now) ++passed_;
    return passed_ == wanted.size() && !wanted.empty();
  }

  void cross_triangle(std::uint32_t t, std::uint32_t vertex, std::uint32_t one, std::uint32_t other) {
    const Node here = nodes_[vertex];
    const auto is_known = [&](std::uint32_t v) {
      return nodes_[v].is_settled && (nodes_[v].walk <= here.walk || nodes_[v].way != here.way);
    };
    const bool one_is_earlier = is_known(one) && (!is_known(other) || nodes_[one].walk < nodes_[other].walk);
    const std::uint32_t earlier = one_is_earlier ? one : other;
    const std::uint32_t later = one_is_earlier ? other : one;
    if (!is_known(earlier)) {
      along_side(t, vertex, earlier);
      along_side(t, vertex, later);
    } else if (!is_known(later)) {
      if (!across_side(t, vertex, earlier, later, 0) || nodes_[earlier].way != here.way) along_side(t, vertex, later);
    } else if (dot(mesh_.vertices[vertex] - mesh_.vertices[later], mesh_.vertices[earlier] - mesh_.vertices[later]) <
               0) {
      // At an obtuse corner the front can pass before both neighbours are known. It is reopened if that mattered.
      across_side(t, vertex, earlier, later, 0.02F * problem_.slowness[t] + 1e-5F * here.walk);
    }
  }

  /// Offers `to` a step towards `from`, through any gaps between them.
  void offer_step(std::uint32_t t, std::uint32_t from, std::uint32_t to, float walk, Vec2 step) {
    constexpr float shortest = 0.005F;  // m; the step to a vertex a hair away can point anywhere, even into a wall
    std::uint32_t way = nodes_[from].way;
    if (walk >= nodes_[to].walk && way == nodes_[to].way) return;
    if (!problem_.one_way.empty() && is_wrong_way(problem_.one_way, mesh_.triangles[t].marks, step)) return;
    if (problem_.bottlenecks.is_beside_gap(to)) {
      problem_.bottlenecks.for_each_between(t, from, to, [&](std::uint32_t index) {
        const Bottleneck& gap = problem_.bottlenecks[index];
        if (gap.barrier >= 0 && (!problem_.gates || !problem_.gates->is_closed_barrier(gap.barrier))) return;
        if (gap.width <= problem_.too_narrow) walk += TravelField::squeeze;
        way = queues_.way_through(index, way);
      });
    }
    offer(to, {walk, length_squared(step) < square(shortest) ? nodes_[from].direction : step, way});
  }

  void along_side(std::uint32_t t, std::uint32_t from, std::uint32_t to) {
    const Vec2 back = mesh_.vertices[from] - mesh_.vertices[to];
    offer_step(t, from, to, nodes_[from].walk + problem_.slowness[t] * length(back), back);
  }

  /// Offers `to` the quickest straight way to the side a-b. False if that way ends at a corner.
  bool across_side(std::uint32_t t, std::uint32_t a, std::uint32_t b, std::uint32_t to, float least_gain) {
    const float slowness = problem_.slowness[t];
    const Vec2 side = mesh_.vertices[b] - mesh_.vertices[a];
    const Vec2 offset = mesh_.vertices[to] - mesh_.vertices[a];
    const float rise = nodes_[b].walk - nodes_[a].walk;
    const float slack = square(slowness) * length_squared(side) - square(rise);
    if (slack <= 0) return false;
    const float share =
        (dot(offset, side) - rise * std::abs(cross(side, offset)) / std::sqrt(slack)) / length_squared(side);
    if (share <= 0 || share >= 1) return false;
    const Vec2 back = side * share - offset;
    const float walk = nodes_[a].walk + rise * share + slowness * length(back);
    if (!nodes_[to].is_settled || walk + least_gain < nodes_[to].walk)
      offer_step(t, share < 0.5F ? a : b, to, walk, back);
    return true;
  }

  const FieldProblem& problem_;
  const Mesh& mesh_;
  /// By vertex: the shortest walk offered, until one is settled on.
  std::vector<Node> nodes_;
  std::vector<Rival> rivals_;
  Queues queues_;
  Front front_;
  /// How many of the wanted vertices, from the first, the front has left behind.
  std::size_t passed_ = 0;
  TravelField field_;
};

TravelField TravelField::solve(const FieldProblem& problem) {
  Marcher marcher(problem);
  const bool is_whole = marcher.march();
  return marcher.finish(is_whole);
}

}  // namespace throng
