#include "site/storeys.hpp"

#include <map>

namespace throng {
namespace {

Box moved(const Box& box, Point shift) { return {box.min + shift, box.max + shift}; }

Shape moved(const Shape& shape, Point shift) {
  return transformed(shape, [shift](Point p) { return p + shift; });
}

}  // namespace

Storeys::Storeys(const Scenario& scenario, Point origin) : levels_(&scenario.levels), origin_(origin) {
  std::vector<Box> aprons;
  std::vector<Box> originals;
  std::vector<Box> inlays;
  for (const Seam& seam : levels_->seams) {
    aprons.push_back(aprons_.emplace_back(moved(seam.apron, -origin)).bounds());
    originals.push_back(moved(aprons.back(), seam.shift));
  }
  for (int i = 0; i < std::ssize(levels_->all); ++i) {
    const Level& level = (*levels_)[i];
    if (level.sheet != i)
      inlays.push_back(inlays_.emplace_back(i, moved(level.ground, level.shift - origin)).second.bounds());
  }
  std::vector<Box> features = inlays;
  features.insert(features.end(), aprons.begin(), aprons.end());
  for (const Lift& lift : levels_->lifts) features.push_back(moved(bounds((*levels_)[lift.car].ground), -origin));
  mark_tiles({features, originals});
  apron_grid_ = BoxGrid(std::move(aprons));
  originals_ = BoxGrid(std::move(originals));
  inlay_grid_ = BoxGrid(std::move(inlays));
  features_ = BoxGrid(std::move(features));
}

void Storeys::mark_tiles(std::initializer_list<std::span<const Box>> lists) {
  constexpr float tile_side = 8;  // m
  Box all{{0, 0}, {0, 0}};
  for (const auto& boxes : lists) {
    for (const Box& box : boxes) all.include(box.max);
  }
  marked_ = TileIndex(to_vec2(all.max) + Vec2{tile_side, tile_side}, tile_side / TileIndex::side);
  for (const auto& boxes : lists) {
    for (const Box& box : boxes) {
      const Cell first = marked_.cell_at(to_vec2(box.grown(0.1).min)) / TileIndex::side;
      const Cell last = marked_.cell_at(to_vec2(box.grown(0.1).max)) / TileIndex::side;
      for (int y = std::max(0, first.y); y <= last.y; ++y) {
        for (int x = std::max(0, first.x); x <= last.x; ++x) marked_.find_or_add(Cell{x, y} * TileIndex::side);
      }
    }
  }
}

bool Storeys::is_plain(const Box2& box) const {
  if (!are_several()) return true;
  bool is_plain = !levels_->has_several_sheets() || origin_.y + box.max.y <= (*levels_)[0].box.max.y;
  features_.for_each_overlapping({to_point(box.min), to_point(box.max)}, [&](std::size_t) { is_plain = false; });
  return is_plain;
}

int Storeys::seam_at(Vec2 p) const {
  int found = -1;
  if (!is_marked(p)) return found;
  apron_grid_.for_each_overlapping({to_point(p), to_point(p)}, [&](std::size_t seam) {
    if (aprons_[seam].contains(p)) found = static_cast<int>(seam);
  });
  return found;
}

Whereabouts Storeys::find(Vec2 p) const {
  if (!are_several()) return {0, p};
  if (!is_marked(p) && origin_.y + p.y <= (*levels_)[0].box.max.y) return {0, p};
  if (const int seam = seam_at(p); seam >= 0) p += shift_of(seam);
  int level = levels_->sheet_at(origin_ + to_point(p));
  inlay_grid_.for_each_overlapping({to_point(p), to_point(p)}, [&](std::size_t i) {
    if (inlays_[i].second.contains(p)) level = inlays_[i].first;
  });
  return {level, p - to_vec2((*levels_)[level].shift)};
}

Vec2 Storeys::seen_from(Vec2 viewer, Vec2 p) const {
  const auto shift_at = [&](Vec2 q) { return (*levels_)[levels_->sheet_at(origin_ + to_point(q))].shift; };
  return levels_->has_several_sheets() ? p + to_vec2(shift_at(viewer) - shift_at(p)) : p;
}

std::vector<std::pair<Vec2, Vec2>> Storeys::images_of(Vec2 from, Vec2 to) const {
  constexpr float step = 0.05F;   // m
  constexpr float aside = 0.01F;  // m, since a line may lie on the seam itself
  std::vector<std::pair<Vec2, Vec2>> images;
  const int samples = static_cast<int>(length(to - from) / step) + 1;
  const Vec2 across = left_of(unit(to - from)) * aside;
  const Box box = Box::of(std::array{to_point(from), to_point(to)}).grown(2 * aside);
  originals_.for_each_overlapping(box, [&](std::size_t seam) {
    const auto at = [&](float k) {
      return from + (to - from) * (k / static_cast<float>(samples)) - shift_of(static_cast<int>(seam));
    };
    bool goes_on = false;
    for (int i = 0; i < samples; ++i) {
      const auto k = static_cast<float>(i);
      const bool is_in = aprons_[seam].contains(at(k + 0.5F) + across) || aprons_[seam].contains(at(k + 0.5F) - across);
      if (is_in && !goes_on) images.emplace_back(at(k), Vec2{});
      if (is_in) images.back().second = at(k + 1);
      goes_on = is_in;
    }
  });
  return images;
}

std::span<const Storeys::Link> Storeys::links_from(std::uint32_t vertex) const {
  if (is_linked_.empty() || !is_linked_[vertex]) return {};
  return {std::ranges::lower_bound(links_, vertex, {}, &Link::from),
          std::ranges::upper_bound(links_, vertex, {}, &Link::from)};
}

void Storeys::attach(const Mesh& mesh, const Edges& edges) {
  if (!levels_->seams.empty()) link_seams(mesh, edges);
  if (!levels_->lifts.empty()) find_lifts(mesh);
}

/// The two sides of a seam are meshed apart, so each vertex on it is linked to the nearest two across it.
void Storeys::link_seams(const Mesh& mesh, const Edges& edges) {
  const std::vector<Seam>& seams = levels_->seams;
  std::map<std::uint32_t, int> seam_of;
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    const int seam = mesh.triangles[t].marks.is_apron ? seam_at(mesh.centre(t)) : -1;
    if (seam < 0) continue;
    for (const std::uint32_t vertex : mesh.triangles[t].corners) seam_of[vertex] = seam;
  }
  std::map<std::pair<int, int>, std::vector<std::uint32_t>> rims;
  for (const auto& [vertex, seam] : seam_of) {
    const auto is_real = [&](std::uint32_t t) { return !mesh.triangles[t].marks.is_apron; };
    if (std::ranges::any_of(mesh.triangles_at_vertex[vertex], is_real)) {
      rims[{seams[seam].level, seams[seam].other}].push_back(vertex);
    } else if (const Spot original = mesh.locate_near(mesh.vertices[vertex] + shift_of(seam))) {
      copies_.push_back({vertex, original});
    }
  }
  for (const auto& [sides, rim] : rims) {
    const auto other = rims.find({sides.second, sides.first});
    if (other == rims.end()) continue;
    for (const std::uint32_t vertex : rim) {
      const Vec2 there = mesh.vertices[vertex] + shift_of(seam_of[vertex]);
      const auto distance = [&](std::uint32_t v) { return std::pair(length(mesh.vertices[v] - there), v); };
      std::vector<std::uint32_t> nearest = other->second;
      std::ranges::sort(nearest, {}, distance);
      nearest.resize(std::min<std::size_t>(2, nearest.size()));
      for (const std::uint32_t next : nearest) {
        const Vec2 step = mesh.vertices[next] - there;
        if (length(step) > 1.5F * mesh.grid.cell_size() || !edges.in_sight(there, mesh.vertices[next])) continue;
        links_.push_back({vertex, next, seam_of[vertex], step});
        links_.push_back({next, vertex, seam_of[next], -step});
      }
    }
  }
  const auto ends = [](const Link& link) { return std::pair(link.from, link.to); };
  std::ranges::stable_sort(links_, {}, ends);
  const auto are_same = [&](const Link& a, const Link& b) { return ends(a) == ends(b); };
  links_.erase(std::unique(links_.begin(), links_.end(), are_same), links_.end());
  is_linked_.resize(mesh.vertices.size());
  for (const Link& link : links_) is_linked_[link.from] = true;
}

void Storeys::find_lifts(const Mesh& mesh) {
  constexpr double standing = wall_standoff + 0.1;  // m before the door
  for (int i = 0; i < std::ssize(levels_->lifts); ++i) {
    const Lift& lift = levels_->lifts[i];
    const Level& car = (*levels_)[lift.car];
    std::vector<int> floors{lift.destination};
    floors.insert(floors.end(), lift.stops.begin(), lift.stops.end());
    std::vector<Landing>& landings = landings_.emplace_back();
    for (const int floor : floors) {
      const Mesh::Nearest before =
          mesh.nearest(laid(lift.door.middle() - lift.door.inwards() * standing, floor), wall_standoff);
      if (!before.spot)
        refuse(car.place, "there is no room to stand before the door of '{}' on '{}'", car.name,
               (*levels_)[floor].name);
      landings.push_back({i, floor, laid(lift.door.middle(), floor), before});
    }
    const Box box = bounds(car.ground);
    std::vector<std::uint32_t>& triangles = cars_.emplace_back();
    mesh.grid.for_cells_in({laid(box.min, lift.car), laid(box.max, lift.car)}, [&](int cell, Cell) {
      for (std::uint32_t t = mesh.first_triangle[cell]; t < mesh.first_triangle[cell + 1]; ++t) {
        if (find(mesh.centre(t)).level == lift.car) triangles.push_back(t);
      }
    });
  }
}

}  // namespace throng
