#pragma once

#include <optional>

#include "geometry/area_index.hpp"
#include "scenario/scenario.hpp"
#include "site/edges.hpp"
#include "site/mesh.hpp"

namespace throng {

/// Where someone is, as a user would say it.
struct Whereabouts {
  int level = 0;
  /// In plan, from the site's origin.
  Vec2 position;
};

/// The levels of a site in its local coordinates: which one a place is on, and how their sheets are joined.
class Storeys {
 public:
  /// Two vertices that are next to each other across a seam. There is one for each direction.
  struct Link {
    std::uint32_t from;
    std::uint32_t to;
    /// That of the sheet of `from`.
    int seam;
    /// From `from` to `to`, in plan.
    Vec2 step;
  };
  /// A vertex within an apron, and the place that it copies.
  struct Copy {
    std::uint32_t vertex;
    Spot original;
  };
  /// Where a lift opens onto a floor.
  struct Landing {
    int lift;
    int level;
    /// The middle of the door, and the nearest place to stand before it.
    Vec2 door;
    Mesh::Nearest before;
  };

  Storeys() = default;
  Storeys(const Scenario& scenario, Point origin);
  /// Finds the links, copies and landings.
  void attach(const Mesh& mesh, const Edges& edges);

  const Levels& levels() const { return *levels_; }
  bool are_several() const { return levels_->are_several(); }
  /// Whether all of the box is plain ground, away from any flight, seam or lift. Then nothing below matters there.
  bool is_plain(const Box2& box) const;

  Vec2 laid(Point plan, int level) const { return to_vec2(plan + (*levels_)[level].shift - origin_); }
  Whereabouts find(Vec2 p) const;
  /// In the scenario's own metres.
  Point in_plan(Vec2 p) const { return levels_->to_plan(origin_ + to_point(p)); }
  /// Where `p` would be if it were on the sheet of `viewer`.
  Vec2 seen_from(Vec2 viewer, Vec2 p) const;

  /// The seam in whose apron a point lies, or -1.
  int seam_at(Vec2 p) const;
  /// From an apron to the real ground.
  Vec2 shift_of(int seam) const { return to_vec2(levels_->seams[seam].shift); }
  const Box& box_of(int seam) const { return aprons_[seam].bounds(); }
  /// Calls visit(place) for each apron that copies this point.
  template <class Visit>
  void for_each_image(Vec2 p, Visit&& visit) const {
    if (!is_marked(p)) return;
    originals_.for_each_overlapping({to_point(p), to_point(p)}, [&](std::size_t seam) {
      if (const Vec2 image = p - shift_of(static_cast<int>(seam)); aprons_[seam].contains(image)) visit(image);
    });
  }
  /// The pieces of a line that aprons copy.
  std::vector<std::pair<Vec2, Vec2>> images_of(Vec2 from, Vec2 to) const;

  /// In order of `from`.
  std::span<const Link> links() const { return links_; }
  std::span<const Link> links_from(std::uint32_t vertex) const;
  std::span<const Copy> copies() const { return copies_; }
  /// By lift: that of its destination, then those of its stops.
  std::span<const Landing> landings(std::size_t lift) const { return landings_[lift]; }
  /// The triangles of a lift's car.
  std::span<const std::uint32_t> car(std::size_t lift) const { return cars_[lift]; }

  std::int64_t bytes() const { return bytes_of(links_, copies_); }

 private:
  void mark_tiles(std::initializer_list<std::span<const Box>> lists);
  bool is_marked(Vec2 p) const { return marked_.find(marked_.cell_at(p)) >= 0; }
  void link_seams(const Mesh& mesh, const Edges& edges);
  void find_lifts(const Mesh& mesh);

  const Levels* levels_ = nullptr;
  Point origin_;
  /// By seam.
  std::vector<AreaIndex> aprons_;
  BoxGrid apron_grid_;
  BoxGrid originals_;
  /// The flights that lie on a floor's sheet.
  std::vector<std::pair<int, AreaIndex>> inlays_;
  BoxGrid inlay_grid_;
  /// Round everything on the ground's sheet that is not plain.
  BoxGrid features_;
  /// The tiles that those, and the originals, touch. Most of a city is in none.
  TileIndex marked_;
  std::vector<Link> links_;
  std::vector<bool> is_linked_;
  std::vector<Copy> copies_;
  std::vector<std::vector<Landing>> landings_;
  std::vector<std::vector<std::uint32_t>> cars_;
};

}  // namespace throng
