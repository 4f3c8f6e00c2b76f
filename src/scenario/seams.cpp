#include "scenario/seams.hpp"

#include <map>

#include "geometry/overlay.hpp"

namespace throng {
namespace {

/// The thickness of the wall round an apron.
constexpr double hairline = 0.005;  // m
/// A stitch overlaps both sides, so that they join whatever the rounding.
constexpr double stitch_depth = 0.02;  // m

template <class Band>
Shape bands_of(const std::vector<Mouth>& mouths, Band&& band) {
  Shape all;
  for (const Mouth& mouth : mouths) append(all, band(mouth));
  return mouths.size() > 1 ? unite(all) : all;
}

Shape stitch_of(const Mouth& mouth) { return mouth.band(-stitch_depth, stitch_depth, -hairline); }

Shape walled(const Shape& apron, const Shape& stitches) {
  Shape ground = offset(apron, -hairline);
  append(ground, stitches);
  return unite(ground);
}

/// Leaves out what an earlier apron on the sheet has taken, and what the stitches do not reach.
void add_seam(int level, int other, Shape apron, const Shape& stitches, std::vector<Seam>& seams) {
  const Box box = bounds(apron);
  for (const Seam& earlier : seams) {
    if (earlier.level == level && bounds(earlier.apron).overlaps(box)) apron = subtract(apron, earlier.apron);
  }
  std::erase_if(apron, [&](const Polygon& part) { return intersect({part}, stitches).empty(); });
  if (!apron.empty()) seams.push_back({level, other, apron, walled(apron, stitches)});
}

/// What is cut out of a floor and added to it, and where its aprons on other sheets are copied from.
struct Alterations {
  Shape holes;
  Shape sills;
  Shape approaches;
};

}  // namespace

void sew(const std::vector<Joint>& joints, Levels& levels) {
  constexpr double reach = Joint{}.depth;
  constexpr double splay = 1;  // m by which a branch may be wider than its mouth
  const auto approach_to = [](const Mouth& mouth) { return mouth.band(-reach, 0, reach); };
  std::map<int, Alterations> floors;
  std::vector<Shape> stitches;
  for (const Joint& joint : joints) {
    const Shape& branch = levels[joint.branch].ground;
    // One bridge's mouth may lie within the deck of the next.
    const Shape& stitch = stitches.emplace_back(
        subtract(bands_of(joint.mouths, stitch_of), joint.mouths.size() > 1 ? offset(branch, -sill_depth) : Shape{}));
    const Shape start = intersect(
        branch, bands_of(joint.mouths, [&](const Mouth& m) { return m.band(-stitch_depth, joint.depth, splay); }));
    add_seam(joint.floor, joint.branch, start, stitch, levels.seams);
    Alterations& floor = floors[joint.floor];
    append(floor.holes, start);
    append(floor.sills,
           subtract(bands_of(joint.mouths, [](const Mouth& m) { return m.band(-sill_depth - hairline, stitch_depth); }),
                    branch));
    append(floor.approaches, bands_of(joint.mouths, approach_to));
  }
  for (auto& [index, floor] : floors) {
    Shape& ground = levels.all[index].ground;
    append(ground, floor.sills);
    ground = subtract(unite(ground), unite(floor.holes));
    floor.approaches = intersect(ground, unite(floor.approaches));  // once, as a city's ground is large
  }
  for (std::size_t i = 0; i < joints.size(); ++i) {
    const Joint& joint = joints[i];
    const Shape before = bands_of(joint.mouths, approach_to);
    const Shape floor = intersect(clip(floors[joint.floor].approaches, bounds(before).grown(1)), before);
    add_seam(joint.branch, joint.floor, subtract(floor, levels[joint.branch].ground), stitches[i], levels.seams);
  }
}

Shape inlay_of(const Level& flight) {
  return walled(flight.ground, bands_of({flight.foot, flight.head}, [](const Mouth& mouth) {
                  return mouth.band(-sill_depth - hairline, stitch_depth, -hairline);
                }));
}

}  // namespace throng
