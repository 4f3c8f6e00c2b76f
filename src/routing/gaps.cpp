#include "routing/gaps.hpp"

#include <optional>
#include <tuple>

namespace throng {
namespace {

/// Before a wider gap, the cost of walking in a crowd is enough to spread people.
constexpr float widest_gap = 32;     // m
constexpr float same_place = 0.02F;  // m

struct Corner {
  Vec2 point;
  /// Unit vectors along its two sides, away from it.
  Vec2 back;
  Vec2 on;
  int barrier = -1;
};

/// The edges of an outline are consecutive.
std::vector<Corner> jutting_corners(const Site& site) {
  constexpr float least_turn = 0.02F;  // radians
  const std::vector<Edge>& edges = site.edges().all();
  const auto leads_to = [](const Edge& a, const Edge& b) { return length(a.to() - b.from) < same_place; };
  std::vector<Corner> corners;
  for (std::size_t first = 0, i = 0; i < edges.size(); ++i) {
    const bool goes_on =
        i + 1 < edges.size() && edges[i].is_wall() == edges[i + 1].is_wall() && leads_to(edges[i], edges[i + 1]);
    const Edge& next = edges[goes_on ? i + 1 : std::exchange(first, i + 1)];
    if (!leads_to(edges[i], next)) continue;
    const float turn = cross(edges[i].along, next.along);
    if (next.is_wall() && turn < -least_turn) corners.push_back({next.from, -edges[i].along, next.along});
    if (next.kind != Edge::Kind::barrier || std::abs(turn) < least_turn) continue;
    // The corner itself is a vertex, over which a way could slip round the line's end.
    const Vec2 within = next.from + unit(next.along - edges[i].along) * same_place;
    if (site.mesh().locate(within)) corners.push_back({within, -edges[i].along, next.along, next.index});
  }
  return corners;
}

/// The nearest point of a wall that faces the corner, other than in about the direction `taken`.
std::optional<Vec2> nearest_across(const Corner& corner, Vec2 taken, float reach, const std::vector<Edge>& near) {
  constexpr float most_lean = 0.1F;  // towards a side of the corner; with more, the gap is narrower further along it
  std::optional<Vec2> nearest;
  float least = square(reach);
  for (const Edge& wall : near) {
    if (!wall.is_wall() || cross(wall.along, corner.point - wall.from) < -same_place) continue;
    const Vec2 across = wall.nearest(corner.point) - corner.point;
    if (length_squared(across) >= least || length_squared(across) < square(same_place)) continue;
    const Vec2 way = unit(across);
    if (std::max(dot(way, corner.back), dot(way, corner.on)) > most_lean || dot(way, taken) > 0.5F) continue;
    least = length_squared(across);
    nearest = corner.point + across;
  }
  return nearest;
}

/// Whether no other wall comes between or near, which would make narrower gaps of its own.
bool is_open_between(Vec2 from, Vec2 to, const std::vector<Edge>& near) {
  const Vec2 middle = (from + to) / 2;
  return std::none_of(near.begin(), near.end(), [&](const Edge& edge) {
    return edge.is_wall() && length_squared(edge.nearest(middle) - middle) < square(0.9F) * length_squared(to - middle);
  });
}

/// Two at most, as at the corner of a crossroads.
void add_gaps_at(const Corner& corner, const Edges& edges, std::vector<Edge>& near, std::vector<Gap>& gaps) {
  edges.find_in(Box2{corner.point, corner.point}.grown(widest_gap), near);
  Vec2 taken;
  for (int k = 0; k < 2; ++k) {
    const std::optional<Vec2> across = nearest_across(corner, taken, widest_gap, near);
    if (!across) return;
    taken = unit(*across - corner.point);
    if (length(*across - corner.point) > 2 * wall_standoff - same_place && is_open_between(corner.point, *across, near))
      gaps.push_back({corner.point, *across, corner.barrier});
  }
}

}  // namespace

std::vector<Gap> find_gaps(const Site& site, const Workers& workers) {
  constexpr std::size_t corners_per_task = 1024;
  const std::vector<Corner> corners = jutting_corners(site);
  std::vector<std::vector<Gap>> found(corners.size() / corners_per_task + 1);
  workers.each(found.size(), [&](std::size_t task) {
    std::vector<Edge> near;
    for (std::size_t i = task * corners_per_task; i < std::min(corners.size(), (task + 1) * corners_per_task); ++i)
      add_gaps_at(corners[i], site.edges(), near, found[task]);
  });
  std::vector<Gap> gaps;
  for (const std::vector<Gap>& some : found) gaps.insert(gaps.end(), some.begin(), some.end());

  // A gap between two corners is found from both.
  const auto middle = [](const Gap& gap) {
    const Vec2 sum = (gap.from + gap.to) / same_place;
    return std::tuple(std::lround(sum.y), std::lround(sum.x), std::lround(std::abs(gap.to.x - gap.from.x)));
  };
  std::stable_sort(gaps.begin(), gaps.end(), [&](const Gap& a, const Gap& b) { return middle(a) < middle(b); });
  gaps.erase(std::unique(gaps.begin(), gaps.end(), [&](const Gap& a, const Gap& b) { return middle(a) == middle(b); }),
             gaps.end());

  for (const Edge& edge : site.edges().all()) {
    if (edge.kind != Edge::Kind::zone || site.mesh().locate(edge.from) || site.mesh().locate(edge.to())) continue;
    // Vertices lie on the outline itself, so the line is drawn just inside it.
    const Vec2 shift = left_of(edge.along) * same_place;
    const Spot left = site.mesh().locate((edge.from + edge.to()) / 2 + shift);
    const Vec2 inwards = left && site.mesh().marks(left).zone < 0 ? -shift : shift;
    gaps.push_back({edge.from + inwards, edge.to() + inwards});
  }
  return gaps;
}

}  // namespace throng
