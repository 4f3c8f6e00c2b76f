#include "scenario/levels.hpp"

#include <array>

#include "geometry/overlay.hpp"

namespace throng {
namespace {

/// Sheets begin and end at multiples of this, so that the cells of a density map lie over one another in plan.
constexpr double sheet_step = 8;  // m
/// Nobody feels anyone across twice this.
constexpr double sheet_margin = 4;  // m

Box sheet_round(const Box& ground) {
  const Box box = ground.grown(sheet_margin);
  return {Point{std::floor(box.min.x / sheet_step), std::floor(box.min.y / sheet_step)} * sheet_step,
          Point{std::ceil(box.max.x / sheet_step), std::ceil(box.max.y / sheet_step)} * sheet_step};
}

Shape moved(Shape shape, Point shift) {
  return transformed(std::move(shape), [shift](Point p) { return p + shift; });
}

}  // namespace

const char* name_of(Level::Kind kind) {
  return std::array{"floor", "stair", "ramp", "escalator", "lift"}[static_cast<std::size_t>(kind)];
}

double Lift::travel_time(double metres) const {
  const bool reaches_speed = metres >= square(speed) / acceleration;
  return reaches_speed ? metres / speed + speed / acceleration : 2 * std::sqrt(metres / acceleration);
}

/// In rows to the north of the ground, and in their own order, so that a stair lies near the next.
void Levels::lay_out(const Box& frame, double gap) {
  for (Level& level : all) level.box = bounds(level.ground);
  for (const Seam& seam : seams) for_each_side(seam.ground, [&](Point p, Point) { all[seam.level].box.include(p); });
  all[0].box.include(frame.min);
  all[0].box.include(frame.max);
  double area = 0;
  for (int i = 0; i < std::ssize(all); ++i) {
    all[i].box = sheet_round(all[i].box);
    if (all[i].sheet != i) continue;
    sheets_.push_back(i);
    area += all[i].box.size().x * all[i].box.size().y;
  }
  const double row_length = std::max(all[0].box.size().x, std::sqrt(area));
  const Point corner{all[0].box.min.x, all[0].box.max.y + std::ceil(gap / sheet_step) * sheet_step};
  Point next;
  double row_height = 0;
  std::vector<Box> boxes{all[0].box};
  for (const int i : std::span(sheets_).subspan(1)) {
    const Point size = all[i].box.size();
    if (next.x > 0 && next.x + size.x > row_length) next = {0, next.y + std::exchange(row_height, 0)};
    all[i].shift = corner + next - all[i].box.min;
    boxes.push_back({corner + next, corner + next + size});
    next.x += size.x;
    row_height = std::max(row_height, size.y);
  }
  grid_ = BoxGrid(std::move(boxes));
  for (Level& level : all) level.shift = all[level.sheet].shift;
  for (Seam& seam : seams) {
    const Point shift = all[seam.level].shift;
    seam.apron = moved(std::move(seam.apron), shift);
    seam.ground = moved(std::move(seam.ground), shift);
    seam.shift = all[seam.other].shift - shift;
  }
}

Shape Levels::laid_ground() const {
  Shape ground;
  for (const int i : sheets_) append(ground, moved(all[i].ground, all[i].shift));
  return ground;
}

Shape Levels::lay(const Shape& shape, std::span<const int> levels) const {
  if (!are_several()) return shape;
  constexpr double clear = 0.5;  // m, so that the parts on neighbouring sheets do not touch
  Shape laid;
  bool may_overlap = false;
  for (const int i : levels) {
    const Level& level = all[i];
    const bool has_own_sheet = level.sheet == i;
    append(laid,
           moved(has_own_sheet ? clip(shape, level.box.grown(-clear)) : intersect(shape, level.ground), level.shift));
    may_overlap = may_overlap || (!has_own_sheet && levels.size() > 1);
  }
  return may_overlap ? unite(laid) : laid;
}

int Levels::sheet_at(Point laid) const {
  int sheet = 0;
  if (has_several_sheets() && laid.y > all[0].box.max.y)
    grid_.for_each_overlapping({laid, laid}, [&](std::size_t i) { sheet = sheets_[i]; });
  return sheet;
}

Shape Levels::to_plan(Shape laid) const {
  if (!has_several_sheets()) return laid;
  for (Polygon& polygon : laid) {
    const Point shift = all[sheet_at(polygon[0][0])].shift;
    polygon = moved({std::move(polygon)}, -shift)[0];
  }
  return laid;
}

std::string Levels::on_level(Point laid) const {
  const int sheet = sheet_at(laid);
  return sheet == 0 ? "" : fmt::format(" on '{}'", all[sheet].name);
}

}  // namespace throng
