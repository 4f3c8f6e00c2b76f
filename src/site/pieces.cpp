#include "site/pieces.hpp"

#include "geometry/area_index.hpp"
#include "geometry/overlay.hpp"

namespace throng {
namespace {

struct Tally {
  /// Where a body's centre can be.
  double area = 0;
  Point moment;
  double walls = 0;
  Vec2 around;
  double miss = std::numeric_limits<double>::infinity();

  /// In a room of 0.9 m by 0.9 m, or a passage 0.5 m wide.
  bool has_standing_room() const { return area >= 0.25 && area >= 0.1 * walls / 2; }
};

}  // namespace

std::vector<GroundPiece> pieces_of(const Site& site) {
  const Mesh& mesh = site.mesh();
  std::vector<Tally> tallies(site.island_count());
  const auto for_triangles = [&](auto&& visit) {
    for (int t = 0; t < std::ssize(mesh.triangles); ++t) {
      if (!mesh.triangles[t].marks.is_beyond_wall && !mesh.triangles[t].marks.is_apron)
        visit(t, tallies[site.island_of(t)]);
    }
  };
  for_triangles([&](int t, Tally& tally) {
    tally.area += mesh.area(t);
    tally.moment += to_point(mesh.centre(t)) * mesh.area(t);
  });
  for_triangles([&](int t, Tally& tally) {
    const double miss = length_squared(to_point(mesh.centre(t)) - tally.moment / (tally.area + 1e-12));
    if (miss < tally.miss) tally = {tally.area, tally.moment, 0, mesh.centre(t), miss};
  });
  for (const Edge& edge : site.edges().all()) {
    if (!edge.is_wall()) continue;
    const Vec2 before = edge.from + edge.along * (edge.length / 2) + left_of(edge.along) * (1.05F * wall_standoff);
    const Spot spot = mesh.nearest(before, wall_standoff).spot;
    if (spot && !mesh.marks(spot).is_beyond_wall && !mesh.marks(spot).is_apron)
      tallies[site.island_of(spot.triangle)].walls += edge.length;
  }
  std::vector<GroundPiece> pieces;
  for (int island = 0; island < site.island_count(); ++island) {
    const Tally& tally = tallies[island];
    const double along_walls = std::max(0.0, tally.walls - 4 * wall_standoff) * wall_standoff;
    if (tally.has_standing_room() || !site.exits_of(island).empty())
      pieces.push_back({island, tally.area + along_walls, tally.around});
  }
  std::stable_sort(pieces.begin(), pieces.end(), [](const auto& a, const auto& b) { return a.area > b.area; });
  return pieces;
}

std::vector<double> exit_widths(const Scenario& scenario, const Site& site) {
  constexpr double step = 0.05;  // m
  const AreaIndex ground(site.to_local(scenario.ground));
  std::vector<double> widths;
  for (const ExitLayout& layout : site.exit_layouts()) {
    double width = layout.width;
    for_each_side(clip(layout.open_area, ground.bounds().grown(1)), [&](Point a, Point b) {
      const int samples = static_cast<int>(std::ceil(length(b - a) / step));
      const Point aside = left_of(unit(b - a)) * 0.005;
      for (int i = 0; i < samples; ++i) {
        const Point p = a + (b - a) * ((i + 0.5) / samples);
        if (ground.contains(p - aside) && ground.contains(p + aside)) width += length(b - a) / samples;
      }
    });
    widths.push_back(width);
  }
  return widths;
}

}  // namespace throng
