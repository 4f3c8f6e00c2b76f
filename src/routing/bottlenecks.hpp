#pragma once

#include <span>
#include <vector>

#include "site/site.hpp"

namespace throng {

/// A place that passes only so many people a second.
struct Bottleneck {
  float width = 0;     // m
  float capacity = 0;  // persons/s
  /// The barrier that must be closed for this to be a gap, or -1.
  int barrier = -1;
};

/// Every place where a queue can form: gaps between walls, the ends of slow passages, and exits.
class Bottlenecks {
 public:
  /// A triangle's share of the line across a gap.
  struct Cut {
    std::uint32_t bottleneck = 0;
    /// The corner that is alone on its side of the line.
    std::uint32_t lone_vertex = 0;
  };
  /// A connected piece of an exit.
  struct Doorway {
    int exit = 0;
    std::uint32_t bottleneck = 0;
    /// Its vertices, each with the way in.
    std::vector<std::pair<std::uint32_t, Vec2>> vertices;
  };

  Bottlenecks(const Scenario& scenario, const Site& site, const Workers& workers);

  /// The first are the exits' `max_flow`, in the exits' order.
  const Bottleneck& operator[](std::uint32_t index) const { return all_[index]; }
  std::size_t size() const { return all_.size(); }
  const std::vector<Doorway>& doorways() const { return doorways_; }
  /// That of those who come over a seam onto its level, or -1. And that of a lift.
  int of_seam(int seam) const { return by_seam_[seam]; }
  std::uint32_t of_lift(std::size_t lift) const { return first_lift_ + static_cast<std::uint32_t>(lift); }
  bool is_beside_gap(std::uint32_t vertex) const { return is_beside_gap_[vertex]; }
  /// Calls visit(index) for each gap that lies between two corners of a triangle.
  template <class Visit>
  void for_each_between(std::uint32_t triangle, std::uint32_t from, std::uint32_t to, Visit&& visit) const {
    for (const Cut cut : cuts_[triangle]) {
      if (cut.lone_vertex == from || cut.lone_vertex == to) visit(cut.bottleneck);
    }
  }
  /// The width of the widest that a body of this width cannot pass, or 0.
  float widest_too_narrow(float body_width) const;
  std::int64_t bytes() const { return bytes_of(all_) + cuts_.bytes(); }

 private:
  void add_doorways(const Scenario& scenario, const Mesh& mesh);
  void add_changes_of_level(const Scenario& scenario);
  void add_gaps(const Scenario& scenario, const Site& site, const Workers& workers);

  std::vector<Bottleneck> all_;
  std::vector<Doorway> doorways_;
  std::vector<int> by_seam_;
  std::uint32_t first_lift_ = 0;
  Buckets<Cut> cuts_;
  std::vector<bool> is_beside_gap_;
};

/// m/s of a typical walker in a triangle, in clean air and alone.
float free_speed_in(const Scenario& scenario, const Marks& marks);

}  // namespace throng
