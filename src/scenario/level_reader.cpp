#include "scenario/level_reader.hpp"

#include "base/limits.hpp"
#include "geometry/overlay.hpp"
#include "scenario/map_levels.hpp"
#include "scenario/seams.hpp"

namespace throng {
namespace {

constexpr double narrowest = 0.5;  // m, of a flight or a lift's door
constexpr double shortest = 0.5;   // m in plan

/// Whether a body can come up to the line from before it.
bool opens_onto(const Mouth& mouth, const Shape& ground) {
  constexpr double depth = 0.25;  // m
  const Shape before = mouth.band(-sill_depth - depth, -sill_depth);
  const Shape near = clip(ground, bounds(before).grown(1));
  constexpr double skin = 0.01;  // m
  return area(intersect(before, near)) > 0.8 * narrowest * depth &&
         area(intersect(mouth.band(-sill_depth - skin, -sill_depth), near)) > 0.8 * narrowest * skin;
}

class LevelReader {
 public:
  LevelReader(ShapeReader& shapes, Levels& levels) : shapes_(shapes), levels_(levels) {}

  void stair(const Section& section) {
    Level flight = named(section, "stair");
    flight.kind = static_cast<Level::Kind>(1 + section.choice("kind", {"stair", "ramp", "escalator"}));
    for (const char* end : {"top", "bottom"}) {
      if (!section.has(end)) refuse(section.place(), "[[stair]] needs '{}', as {{ level = ..., line = ... }}", end);
    }
    const Section top = section.table("top", {"level", "line"});
    const Section bottom = section.table("bottom", {"level", "line"});
    const int upper = floor_of(top, "level");
    const int lower = floor_of(bottom, "level");
    span(flight, line_of(bottom, "line"), line_of(top, "line"));
    flight.elevation = levels_[lower].elevation;
    flight.rise = levels_[upper].elevation - flight.elevation;
    if (upper == lower) {
      if (!section.has("rise"))
        refuse(section.place(), "both ends of '{}' are on '{}', so it needs 'rise'", flight.name, levels_[lower].name);
      flight.rise = section.number("rise", {0, 1000});
    } else if (flight.rise < 0) {
      refuse(top.place(), "the top of '{}', on '{}', is {:g} m below its bottom", flight.name, levels_[upper].name,
             -flight.rise);
    } else if (std::abs(section.number("rise", {0, 1000}, flight.rise) - flight.rise) > 0.01) {
      refuse(section.place("rise"), "'rise' contradicts the levels, which are {:g} m apart", flight.rise);
    }
    check_slope(flight);
    read_belt(section, flight);

    const int index = static_cast<int>(levels_.all.size());
    const bool is_inlaid = upper == lower && flight.kind != Level::Kind::escalator;
    flight.sheet = is_inlaid ? lower : index;
    add_end({index, lower, {flight.foot}}, bottom.place("line"), "bottom");
    add_end({index, upper, {flight.head}}, top.place("line"), "top");
    shapes_.add_level(std::move(flight));
  }

  void lift(const Section& section) {
    Level car = named(section, "lift");
    car.kind = Level::Kind::lift;
    car.starts_stopped = section.flag("stopped", false);
    Lift lift{.car = static_cast<int>(levels_.all.size()), .destination = floor_of(section, "to")};
    car.sheet = lift.car;
    car.elevation = levels_[lift.destination].elevation;
    car.ground = shapes_.area_in_plan(section);
    lift.door = line_of(section, "door");
    fit_door(lift, car, section.place("door"));
    lift.size = static_cast<int>(section.integer("size", {1, 200}, lift.size));
    constexpr double least_room = 0.15;  // m2 for each person
    if (lift.size * least_room > area(car.ground)) {
      refuse(section.place("size"), "{} people do not fit in the {:.2f} m2 of '{}'; set 'size' to {:.0f} or less",
             lift.size, area(car.ground), car.name, std::floor(area(car.ground) / least_room));
    }
    lift.speed = section.number("speed", {0.05, 25}, lift.speed);
    lift.acceleration = section.number("acceleration", {0.05, 100}, lift.acceleration);
    lift.door_time = section.number("door_time", {0, 600}, lift.door_time);
    lift.transfer_time = section.number("transfer_time", {0.1, 600}, lift.transfer_time);
    choose_stops(section, car, lift);
    levels_.lifts.push_back(std::move(lift));
    shapes_.add_level(std::move(car));
  }

  /// Cuts flights and shafts out of their floors, and gives the joints that are left to sew.
  std::vector<Joint> cut_floors() {
    std::vector<Shape> holes(levels_.all.size());
    for (const End& end : ends_) append(holes[end.joint.floor], levels_[end.joint.branch].ground);
    for (const Lift& lift : levels_.lifts) {
      append(holes[lift.destination], levels_[lift.car].ground);
      for (const int stop : lift.stops) append(holes[stop], levels_[lift.car].ground);
    }
    for (std::size_t floor = 0; floor < holes.size(); ++floor) {
      Level& level = levels_.all[floor];
      if (holes[floor].empty()) continue;
      level.ground = subtract(level.ground, unite(holes[floor]));
      if (level.ground.empty()) refuse(level.place, "stairs and lifts leave '{}' no walkable ground", level.name);
    }
    for (const End& end : ends_) {
      if (opens_onto(end.joint.mouths[0], levels_[end.joint.floor].ground)) continue;
      refuse(end.place, "the {} of '{}' does not open onto walkable ground of '{}'", end.which,
             levels_[end.joint.branch].name, levels_[end.joint.floor].name);
    }
    for (const Lift& lift : levels_.lifts) {
      check_landing(lift, lift.destination);
      for (const int stop : lift.stops) check_landing(lift, stop);
    }
    keep_ends_apart();
    std::vector<Joint> joints;
    std::vector<Shape> inlays(levels_.all.size());
    for (const End& end : ends_) {
      const Level& flight = levels_[end.joint.branch];
      if (flight.sheet == end.joint.branch) {
        joints.push_back(end.joint);
      } else if (end.which == "top") {
        append(inlays[flight.sheet], inlay_of(flight));
      }
    }
    for (std::size_t floor = 0; floor < inlays.size(); ++floor) {
      if (inlays[floor].empty()) continue;
      append(inlays[floor], levels_[floor].ground);
      levels_.all[floor].ground = unite(inlays[floor]);
    }
    return joints;
  }

 private:
  struct End {
    Joint joint;
    Place place;
    std::string_view which;
  };

  void add_end(const Joint& joint, const Place& place, std::string_view which) {
    ends_.push_back({joint, place, which});
  }

  Level named(const Section& section, const std::string& kind) {
    return {.name = section.text("name", fmt::format("{} {}", kind, ++(kind == "lift" ? lifts_ : stairs_))),
            .place = section.place()};
  }

  int floor_named(const std::string& name, const Place& place) const {
    const int floor = shapes_.level_named(name, place);
    if (levels_[floor].kind != Level::Kind::floor)
      refuse(place, "'{}' is no floor; a landing between two flights is a [[level]]", name);
    return floor;
  }
  int floor_of(const Section& section, std::string_view key) const {
    return floor_named(section.text(key, "ground"), section.place(key));
  }

  Mouth line_of(const Section& section, std::string_view key) const {
    section.text(key);  // refuses a section without one
    const Path points = shapes_.points_in_plan(section, key);
    const Mouth mouth{points.front(), points.back()};
    const auto is_off_line = [&](Point p) { return length(nearest_on_segment(p, mouth.from, mouth.to) - p) > 0.01; };
    if (points.size() < 2 || std::ranges::any_of(points, is_off_line))
      refuse(section.place(key), "'{}' must be a straight LINESTRING", key);
    if (mouth.width() < narrowest)
      refuse(section.place(key), "this line is {:.2f} m long, and nobody fits through under {} m", mouth.width(),
             narrowest);
    return mouth;
  }

  /// The lines may have been drawn in either direction.
  static void span(Level& flight, Mouth foot, Mouth head) {
    const auto face = [](Mouth& mouth, Point p) {
      if (dot(mouth.inwards(), p - mouth.from) < 0) std::swap(mouth.from, mouth.to);
    };
    face(foot, head.middle());
    face(head, foot.middle());
    const auto depth = [](const Mouth& mouth, const Mouth& other) {
      return std::min(dot(mouth.inwards(), other.from - mouth.from), dot(mouth.inwards(), other.to - mouth.from));
    };
    if (std::min(depth(foot, head), depth(head, foot)) <= 0.01)
      refuse(flight.place, "the lines of '{}' must face each other, as two sides of a convex quadrilateral",
             flight.name);
    flight.run = length(head.middle() - foot.middle());
    if (flight.run < shortest)
      refuse(flight.place, "'{}' is {:.2f} m long in plan, and the least is {} m", flight.name, flight.run, shortest);
    flight.foot = foot;
    flight.head = head;
    flight.ground = {{{foot.from, foot.to, head.from, head.to}}};
  }

  static void check_slope(const Level& flight) {
    constexpr double steepest = 2;  // 63 degrees, which is a ladder
    if (flight.rise > steepest * flight.run) {
      refuse(flight.place, "'{}' rises {:g} m in {:.3g} m, which is too steep to walk; elevations are in metres",
             flight.name, flight.rise, flight.run);
    }
  }

  static void read_belt(const Section& section, Level& flight) {
    if (flight.kind != Level::Kind::escalator) {
      for (const char* key : {"direction", "speed", "capacity", "stopped"}) {
        if (section.has(key)) refuse(section.place(key), "'{}' is for kind = \"escalator\" only", key);
      }
      return;
    }
    const double speed = section.number("speed", {0.1, 3}, 0.5);
    flight.belt_speed = section.choice("direction", {"up", "down"}) == 0 ? speed : -speed;
    // Steps are 0.4 m deep. One holds two people in a metre's width, and is two thirds used.
    flight.capacity = section.number("capacity", {0.01, 100}, speed / 0.4 * 2 * flight.width() * 2 / 3);
    flight.starts_stopped = section.flag("stopped", false);
  }

  static void fit_door(Lift& lift, const Level& car, const Place& place) {
    constexpr double depth = 0.5;  // m
    const auto is_car_behind = [&](const Mouth& door) {
      return area(intersect(door.band(0, depth), car.ground)) > 0.7 * depth * door.width();
    };
    const Mouth turned{lift.door.to, lift.door.from};
    if (car.ground.size() > 1 || is_car_behind(lift.door) == is_car_behind(turned))
      refuse(place, "the door of '{}' must lie along one side of its area, which must be one polygon", car.name);
    if (is_car_behind(turned)) lift.door = turned;
    if (offset(car.ground, -depth / 2).empty())
      refuse(car.place, "the car of '{}' is too narrow to stand in", car.name);
    for (const Point p : car.ground[0][0])
      lift.depth = std::max(lift.depth, dot(p - lift.door.from, lift.door.inwards()));
  }

  void choose_stops(const Section& section, const Level& car, Lift& lift) const {
    for (const Setting* name : section.texts("levels")) lift.stops.push_back(floor_named(name->text, name->place));
    for (int i = 0; i < std::ssize(levels_.all) && !section.has("levels"); ++i) {
      if (levels_[i].kind == Level::Kind::floor && opens_onto(lift.door, levels_[i].ground)) lift.stops.push_back(i);
    }
    std::erase(lift.stops, lift.destination);
    std::ranges::sort(lift.stops);
    lift.stops.erase(std::unique(lift.stops.begin(), lift.stops.end()), lift.stops.end());
    if (lift.stops.empty())
      refuse(section.place("door"), "'{}' opens onto no level but '{}'", car.name, levels_[lift.destination].name);
  }

  void check_landing(const Lift& lift, int floor) const {
    if (opens_onto(lift.door, levels_[floor].ground)) return;
    refuse(levels_[lift.car].place, "the door of '{}' does not open onto walkable ground of '{}'",
           levels_[lift.car].name, levels_[floor].name);
  }

  /// Where one flight lies over the next, the floor between them has both their aprons in one hole.
  void keep_ends_apart() {
    constexpr double share_of_run = 0.45;
    const auto start_of = [&](const Joint& joint) {
      const Level& flight = levels_[joint.branch];
      return flight.sheet != joint.branch ? flight.ground
                                          : intersect(flight.ground, joint.mouths[0].band(0, joint.depth, 1));
    };
    const auto shared = [&](const Joint& a, const Joint& b) {
      const Shape one = start_of(a);
      const Shape other = start_of(b);
      return area(intersect(one, other)) / std::min(area(one), area(other));
    };
    std::ranges::stable_sort(ends_, {}, [](const End& end) { return end.joint.floor; });
    for (auto a = ends_.begin(); a != ends_.end(); ++a) {
      for (auto b = a + 1; b != ends_.end() && b->joint.floor == a->joint.floor; ++b) {
        const Level& one = levels_[a->joint.branch];
        const Level& other = levels_[b->joint.branch];
        if ((&one == &other && one.sheet != a->joint.branch) || !bounds(one.ground).overlaps(bounds(other.ground)) ||
            shared(a->joint, b->joint) < 0.1)
          continue;
        a->joint.depth = std::min(a->joint.depth, share_of_run * one.run);
        b->joint.depth = std::min(b->joint.depth, share_of_run * other.run);
        if (shared(a->joint, b->joint) > 0.25 || std::min(a->joint.depth, b->joint.depth) < shortest) {
          refuse(b->place, "the {} of '{}' and the {} of '{}' are in each other's way on '{}'", b->which, other.name,
                 a->which, one.name, levels_[a->joint.floor].name);
        }
      }
    }
  }

  ShapeReader& shapes_;
  Levels& levels_;
  std::vector<End> ends_;
  int stairs_ = 0;
  int lifts_ = 0;
};

}  // namespace

void read_levels(const Section& root, ShapeReader& shapes, Scenario& scenario) {
  Levels& levels = scenario.levels;
  LevelReader reader(shapes, levels);
  levels.all[0].ground = std::move(scenario.ground);
  for (const Section& section :
       root.entries("stair", {"name", "kind", "top", "bottom", "rise", "direction", "speed", "capacity", "stopped"}))
    reader.stair(section);
  for (const Section& section :
       root.entries("lift", {"name", "area", "area_file", "door", "levels", "to", "size", "speed", "acceleration",
                             "door_time", "transfer_time", "stopped"}))
    reader.lift(section);
  if (!levels.are_several()) {
    scenario.ground = std::exchange(levels.all[0].ground, {});
    return;
  }
  if (levels.all.size() > limits::entries) refuse(root.place(), "more than {} levels and flights", limits::entries);
  std::vector<Joint> joints = reader.cut_floors();
  std::ranges::copy(shapes.map_levels().joints, std::back_inserter(joints));
  sew(joints, levels);
  constexpr double beyond_doors = 64;  // m; a building's door is sought up to 50 m from it
  levels.lay_out(bounds(shapes.frame()), scenario.buildings.empty() ? 0 : beyond_doors);
  scenario.ground = levels.laid_ground();
  if (const double extent = bounds(scenario.ground).longer_side(); extent > limits::extent) {
    refuse(scenario.ground_place, "side by side the levels are {:.0f} km across, and the limit is {:.0f} km",
           extent / 1000, limits::extent / 1000);
  }
}

/// The earlier of two zones holds. A flight that was drawn comes first, and a map's steps last.
void add_zones_of_flights(const ShapeReader& shapes, Scenario& scenario) {
  const Levels& levels = scenario.levels;
  const auto laid = [&](const Shape& shape, int level) {
    return transformed(shape, [&](Point p) { return p + levels[level].shift; });
  };
  std::vector<Zone> zones;
  for (int i = shapes.map_levels().end; i < std::ssize(levels.all); ++i) {
    const Level& flight = levels[i];
    if (flight.is_flight()) {
      Zone& zone = zones.emplace_back(Zone{{flight.name, flight.place, laid(flight.ground, i)}});
      zone.flight = i;
      zone.upwards = to_vec2(unit(flight.head.middle() - flight.foot.middle()));
    }
  }
  std::ranges::move(scenario.zones, std::back_inserter(zones));
  for (Zone zone : shapes.map_levels().zones) {
    zone.area = laid(zone.area, zone.flight);
    zones.push_back(std::move(zone));
  }
  if (zones.size() > limits::entries) refuse(scenario.ground_place, "more than {} zones and flights", limits::entries);
  scenario.zones = std::move(zones);
}

}  // namespace throng
