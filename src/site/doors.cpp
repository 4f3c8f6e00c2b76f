#include "site/doors.hpp"

#include "geometry/overlay.hpp"
#include "site/mesh.hpp"
#include "site/nearby.hpp"
#include "site/thickness.hpp"
#include "site/wall_faces.hpp"

namespace throng {
namespace {

/// An exit that is wider than this in every direction is a safe area.
constexpr double deepest_door = 4.05;  // m
constexpr double touching = 0.03;      // m
/// Nobody's centre fits between a wall and an exit that is this near to it.
constexpr double adjoining = wall_standoff + 0.01;
constexpr double narrowest_door = 2 * wall_standoff + 0.02;
constexpr double least_thickness = 0.04;  // m
/// A threshold stops this short of the jambs. Nobody can pass there, and walls within an exit would not be felt.
constexpr double jamb_margin = 0.1;   // m
constexpr double deepest_recess = 1;  // m

/// A recess takes at most half of the wall, since the other side may have a door too.
double room_behind(const Face& face, const Shape& ground) {
  constexpr double skin = 0.02;  // m
  for (const double depth : {deepest_recess, 0.6, 0.4, 0.25, 0.14, 0.08, 0.04}) {
    if (intersect(face.extended(skin / 2).band(-2 * depth - skin / 2, -skin), ground).empty()) return depth;
  }
  return 0;
}

void add_door(const Face& face, const Shape& ground, ExitLayout& layout) {
  constexpr double overlap = 0.005;  // m, so that the recess joins the ground whatever the rounding
  constexpr double sill = wall_standoff + 0.05;
  const double depth = room_behind(face, ground);
  Door door{.line = face.line, .is_beyond_wall = depth > wall_standoff};
  if (depth > 0) door.recess = face.band(-depth, overlap);
  // In a thin wall the threshold is as near as a body's centre gets. The further in that is, the more it has had to
  // round a jamb.
  door.threshold = door.is_beyond_wall ? face.extended(-jamb_margin).band(-depth, door_lip)
                                       : face.extended(-jamb_margin - depth / 3).band(-depth, sill - depth);
  layout.doors.push_back(std::move(door));
  layout.width += face.width();
}

/// The two faces that look at each other, if there are just two.
struct Passage {
  int pairs = 0;
  const Face* one = nullptr;
  const Face* other = nullptr;

  explicit Passage(const std::vector<Face>& faces) {
    for (std::size_t i = 0; i < faces.size(); ++i) {
      for (std::size_t k = 0; k < i; ++k) {
        const Point across = faces[i].middle() - faces[k].middle();
        if (dot(faces[i].inwards(), faces[k].inwards()) > -0.5 || dot(faces[k].inwards(), across) <= 0) continue;
        ++pairs;
        one = &faces[k];
        other = &faces[i];
      }
    }
  }
  double width() const { return dot(one->inwards(), other->middle() - one->middle()); }
  Point middle() const { return (one->middle() + other->middle()) / 2; }
  Shape between(double thickness = 0, double margin = 0) const {
    Ring ring;
    for (const Face* face : {one, other}) {
      const Face long_enough = face->extended(std::max(0.0, thickness - face->width()) / 2);
      for (const Point p : long_enough.line) ring.push_back(p + face->inwards() * margin);
    }
    return repair({ring});
  }
};

/// An exit over a doorway is cut back to the doorway. One that lies within a passage stays as it is.
void span(const Shape& piece, const Passage& passage, const std::vector<Face>& faces, const Shape& ground,
          ExitLayout& layout) {
  constexpr double furthest_out = deepest_door / 2;
  const Shape between = passage.between();
  const bool juts_out = area(subtract(piece, between)) > 0.05 * area(piece) && passage.width() < deepest_door &&
                        passage.width() > narrowest_door && subtract(piece, offset(between, 2 * furthest_out)).empty();
  const bool is_shallow = intersect(between, offset(ground, -adjoining - touching)).empty();
  if (is_shallow && faces.size() > 2) {
    // A niche too shallow to stand in: the door is in its back wall.
    const auto distance = [&](const Face& face) { return length(face.middle() - passage.middle()); };
    const Face& back = *std::ranges::min_element(faces, {}, distance);
    if (back.width() > narrowest_door) return add_door(back, ground, layout);
  }
  append(layout.area, is_shallow ? thick_enough(piece)
                      : juts_out ? passage.between(least_thickness, jamb_margin)
                                 : piece);
  layout.width += passage.width();
}

/// Whether the piece stands on the face, and does not merely brush a pillar or a corner.
bool stands_on(const Shape& piece, const Face& face) {
  Bounds<double> seen;
  for_each_side(piece, [&](Point a, Point) { seen.include({0, dot(face.inwards(), a - face.middle())}); });
  return face.width() > narrowest_door && area(piece) <= 1.3 * face.width() * seen.size().y;
}

/// False if the piece keeps the meaning that it was drawn with.
bool lay_out_piece(const Shape& piece, const Shape& ground, double behind, ExitLayout& layout) {
  const std::vector<Face> faces = faces_along(piece, ground, adjoining, behind);
  const Passage passage(faces);
  if (passage.pairs == 1 && piece[0].size() == 1) {
    const double before = area(layout.area);
    const std::size_t doors = layout.doors.size();
    span(piece, passage, faces, ground, layout);
    return layout.doors.size() > doors || std::abs(area(layout.area) - before - area(piece)) > 1e-6;
  }
  const bool is_hemmed_in = faces.size() > 2 && faces[2].width() > adjoining;
  if (passage.pairs == 0 && !faces.empty() && !is_hemmed_in && stands_on(piece, faces[0])) {
    // A slanting side adds to what adjoins the wall, but not to what touches it.
    const std::vector<Face> touched = faces_along(piece, ground, touching, behind);
    const bool touches = !touched.empty() && touched[0].width() > std::max(narrowest_door, 0.75 * faces[0].width());
    add_door(touches ? touched[0] : faces[0], ground, layout);
    return true;
  }
  const Shape widened = thick_enough(piece);
  append(layout.area, widened);
  append(layout.open_area, piece);
  layout.is_unclear |= passage.pairs == 0 && !faces.empty() && bounds(piece).longer_side() < deepest_door;
  return widened != piece;
}

ExitLayout lay_out_area(const Shape& drawn, const Shape& ground) {
  Shape floor = intersect(drawn, ground);
  if (!offset(floor, -deepest_door / 2).empty()) return {.area = drawn, .open_area = drawn};
  // Beside a part that people can enter, a sliver that pokes through a wall is a slip of the pen.
  const Shape standing_room = offset(ground, -wall_standoff);
  ExitLayout layout;
  bool is_changed = false;
  for (const Polygon& part : drawn) {
    floor = intersect({part}, ground);
    std::erase_if(floor, [](const Polygon& piece) { return mean_width({piece}) < 1e-3; });
    const auto is_sliver = [&](const Polygon& piece) { return intersect({piece}, standing_room).empty(); };
    if (!std::ranges::all_of(floor, is_sliver)) std::erase_if(floor, is_sliver);
    for (const Polygon& piece : floor) is_changed |= lay_out_piece({piece}, ground, 0, layout);
    if (!floor.empty()) continue;
    const std::vector<Face> outside = faces_along({part}, ground, touching, adjoining);
    if (outside.empty() || outside[0].width() <= narrowest_door) continue;
    add_door(outside[0], ground, layout);
    is_changed = true;
  }
  if (!is_changed) layout.area = drawn;
  return layout;
}

void lay_out_segment_across(const Face& line, const Shape& ground, ExitLayout& layout) {
  for (const Polygon& piece : intersect(line.band(-least_thickness / 2, least_thickness / 2), ground)) {
    const std::vector<Face> faces = faces_along({piece}, ground, adjoining, 0);
    const Passage passage(faces);
    if (passage.pairs == 1) {
      span({piece}, passage, faces, ground, layout);
    } else {
      append(layout.area, thick_enough({piece}));
      layout.open_area.push_back(piece);
    }
  }
}

void lay_out_line(const Face& line, const Shape& ground, ExitLayout& layout) {
  constexpr double hair = 0.002;  // m
  for (const auto& [reach, least_share] : {std::pair{touching, 0.9}, {adjoining, 0.9}, {adjoining, 0.6}}) {
    std::vector<Face> faces = faces_along(line.band(-hair, hair), ground, reach, reach);
    std::erase_if(faces, [](const Face& face) { return face.width() <= narrowest_door; });
    double width = 0;
    for (const Face& face : faces) width += face.width();
    if (width < least_share * line.width()) continue;
    // A line over a doorway may run on along the wall at either side.
    if (least_share < 0.9 && faces.size() > 1) break;
    for (const Face& face : faces) add_door(face, ground, layout);
    return;
  }
  lay_out_segment_across(line, ground, layout);
}

}  // namespace

std::vector<ExitLayout> lay_out_exits(const std::vector<Gate>& exits, const Shape& ground, Point origin,
                                      const Workers& workers) {
  std::vector<ExitLayout> layouts(exits.size());
  std::vector<Box> surroundings(exits.size());
  for (std::size_t i = 0; i < exits.size(); ++i) {
    const Shape drawn = transformed(exits[i].area, [&](Point p) { return p - origin; });
    layouts[i] = {.area = drawn, .open_area = drawn};
    // A ring, such as the strip round a map, leads through no wall.
    const bool is_ring = std::ranges::any_of(drawn, [](const Polygon& polygon) { return polygon.size() > 1; });
    if (is_ring && exits[i].line.empty()) {
      layouts[i].area = thick_enough(drawn);
    } else if (!drawn.empty()) {
      surroundings[i] = bounds(drawn).grown(2 * deepest_recess + 1);
    }
  }
  for_parts_in(ground, surroundings, workers, [&](std::size_t i, const Shape& near) {
    if (near.empty()) return;
    if (exits[i].line.empty()) {
      layouts[i] = lay_out_area(layouts[i].area, near);
      return;
    }
    layouts[i] = {};
    for (Path part : exits[i].line) {
      for (Point& p : part) p -= origin;
      part.erase(std::unique(part.begin(), part.end()), part.end());
      if (part.size() > 1) lay_out_line({part}, near, layouts[i]);
    }
  });
  for (ExitLayout& layout : layouts) {
    if (layout.area.size() > 1) layout.area = unite(layout.area);
  }
  return layouts;
}

}  // namespace throng
