#pragma once

#include "base/workers.hpp"
#include "scenario/scenario.hpp"
#include "site/doors.hpp"
#include "site/edges.hpp"
#include "site/mesh.hpp"
#include "site/storeys.hpp"

namespace throng {

/// The ground as the simulation uses it, in floats from a local origin. It does not change during a run.
class Site {
 public:
  /// Refuses exits that lie off the ground.
  Site(const Scenario& scenario, const Workers& workers);

  Point origin() const { return origin_; }
  /// Everything lies between (0, 0) and this, with some metres to spare.
  Vec2 extent() const { return extent_; }
  Vec2 to_local(Point p) const { return to_vec2(p - origin_); }
  Shape to_local(const Shape& shape) const;
  /// As laid. `storeys` says where that is in plan.
  Point to_world(Vec2 p) const { return origin_ + to_point(p); }
  double ground_area() const { return ground_area_; }
  /// Of its largest level, by which grids are sized.
  static double floor_area(const Scenario& scenario);

  const Mesh& mesh() const { return mesh_; }
  const Edges& edges() const { return edges_; }
  const Storeys& storeys() const { return storeys_; }
  /// By exit, in local coordinates.
  const std::vector<ExitLayout>& exit_layouts() const { return exit_layouts_; }
  /// The scenario's ground in local coordinates, with its aprons, and a recess behind each door.
  Shape ground_with_recesses(const Scenario& scenario) const;

  /// An island is a piece of the mesh within which one can walk everywhere, when all barriers are open.
  int island_count() const { return static_cast<int>(exits_.size()); }
  int island_of(int triangle) const { return island_[triangle]; }
  const std::vector<int>& exits_of(int island) const { return exits_[island]; }
  /// Whether a way leads from here to this exit, or to any if it is -1, when all barriers are open.
  bool reaches_exit(int triangle, int exit) const;
  bool are_connected(int triangle, int other) const { return island_[triangle] == island_[other]; }
  /// The nearest place to stand. Refuses a point that is off the ground.
  Mesh::Nearest foothold(Point p, const Place& place) const;
  /// A lower bound of `bytes` that needs no mesh, and the vertices that go with it.
  struct Estimate {
    double vertices;
    double bytes;
  };
  static Estimate estimate(const Scenario& scenario);
  std::int64_t bytes() const { return mesh_.bytes() + edges_.bytes() + storeys_.bytes() + bytes_of(island_); }

 private:
  Shape ground_with_aprons(const Scenario& scenario) const;
  void find_islands(const Scenario& scenario);

  Point origin_;
  Vec2 extent_;
  double ground_area_;
  std::vector<ExitLayout> exit_layouts_;
  Mesh mesh_;
  Edges edges_;
  Storeys storeys_;
  /// By triangle: which connected piece of ground it lies in.
  std::vector<int> island_;
  /// By island, in order.
  std::vector<std::vector<int>> exits_;
};

}  // namespace throng
