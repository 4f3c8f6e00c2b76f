// Section 3.4 of the paper. Each test moves boundary agents by hand until one step must happen.
#include <catch2/catch.hpp>

#include "crowd/crowds.hpp"
#include "motion/stepper.hpp"
#include "scenario/reader.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

/// In a cycle. Fast enough that nobody at a crowd's front is held back.
constexpr Vec2 pace{0.45F, 0};

class Field {
 public:
  explicit Field(const std::string& more = "")
      : document_(inputs_of(
            fmt::format("geometry.walkable = {}\nexit = [{{ area = {} }}]\npopulation = [{{ count = 1 }}]\n{}",
                        box(0, 0, 200, 100), box(198, 0, 200, 100), more))),
        world_(read_scenario(document_, workers_), workers_),
        file_("", false, {}),
        pool_(file_.chunks(), phases_, {.capacity = 100000}),
        dormant_(world_.site.extent()),
        crowds_(world_, file_, pool_, dormant_) {
    world_.routes.solve_if_new();
  }

  const World& world() const { return world_; }
  Vec2 at(double x, double y) const { return world_.site.to_local(Point{x, y}); }
  /// A square of people. At 0.7 m apart, they are not quite dense enough to be a queue.
  Crowd& add_crowd(double x, double y, int side, double apart = 0.7, float felt_density = 2) {
    std::vector<Walker> walkers;
    for (int row = 0; row < side; ++row) {
      for (int column = 0; column < side; ++column) walkers.push_back(walker(at(x + apart * column, y + apart * row)));
    }
    for (Walker& member : walkers) member.density = felt_density;
    crowds_.form_at_start(walkers);
    return crowds_.all().back();
  }
  /// Two abreast, along x.
  Crowd& add_file(double x, double y) {
    std::vector<Walker> walkers;
    for (int rank = 0; rank < 15; ++rank) {
      for (const double across : {0.0, 0.7}) walkers.push_back(walker(at(x + 1.5 * rank, y + across)));
    }
    crowds_.form_at_start(walkers);
    return crowds_.all().back();
  }
  void add(const Walker& free) { pool_.add(free); }
  void add_walker(Vec2 position) { add(walker(position)); }

  /// Runs cycles in which `move` stands in for the force model.
  void run(double seconds, const std::function<Vec2(const Walker&)>& move) {
    for (std::int64_t i = 0; i < world_.clock.cycles_in(seconds); ++i) {
      crowds_.begin_cycle(false);
      pool_.sweep([&](std::span<Walker> walkers, std::size_t) {
        for (Walker& awake : walkers) {
          const Vec2 step = move(awake);
          awake.position += step;
          awake.velocity = step / static_cast<float>(world_.clock.cycle_length());
          awake.crowd_contact =
              dormant_.at(awake.position).density > 0.3F ? Walker::CrowdContact::close : Walker::CrowdContact::none;
          if (awake.crowd >= 0) crowds_.take_back(awake);
        }
        crowds_.recruit(walkers);
      });
      crowds_.end_cycle({}, [](const Crowd&, const Affine&) {});
      world_.clock.tick();
    }
    CHECK(free_walkers() + in_crowds() == last_id_);
  }
  void stand(double seconds) {
    run(seconds, [](const Walker&) { return Vec2{}; });
  }
  void stroll(double seconds) {
    run(seconds, [](const Walker&) { return pace; });
  }
  void push(std::uint32_t id, Vec2 by) {
    run(1, [&](const Walker& awake) { return pace + (awake.civilian.id == id ? by / 2 : Vec2{}); });
  }

  std::uint32_t free_walkers() {
    std::uint32_t count = 0;
    pool_.read([&](std::span<const Walker> walkers) { count += walkers.size(); });
    return count;
  }
  Vec2 middle_of_free_walkers() {
    Vec2 sum;
    pool_.read([&](std::span<const Walker> walkers) {
      for (const Walker& awake : walkers) sum += awake.position;
    });
    return sum / static_cast<float>(free_walkers());
  }
  std::uint32_t in_crowds() {
    std::uint32_t count = 0;
    for (const Crowd& crowd : crowds_.all()) count += crowds_.book().read_members(crowd).size() + crowd.cover.size();
    return count;
  }
  const CrowdTally& tally() { return crowds_.book().tally; }
  std::deque<Crowd>& crowds() { return crowds_.all(); }

  /// Under the force law.
  void step(std::span<Walker> walkers, double seconds) {
    Stepper stepper(world_, dormant_);
    for (std::int64_t i = 0; i < world_.clock.cycles_in(seconds); ++i, world_.clock.tick()) stepper.advance(walkers);
  }
  void stride(std::span<Walker> walkers, double seconds) {
    Stepper stepper(world_, dormant_);
    for (std::int64_t i = 0; i < world_.clock.cycles_in(seconds); ++i, world_.clock.tick()) {
      if (i % 2 == 1) stepper.stride(walkers, 1, dormant_);
    }
  }
  Walker walker(Vec2 position) {
    Walker made = Walker::of({.id = ++last_id_, .speed = 1, .group_speed = 1, .radius = 0.2F}, position, {});
    made.heading = {1, 0};
    made.density = 2;
    return made;
  }

 private:
  Workers workers_;
  PhaseClock phases_;
  Document document_;
  World world_;
  RunFile file_;
  WalkerPool pool_;
  DensityGrid dormant_;
  Crowds crowds_;
  std::uint32_t last_id_ = 0;
};

/// The boundary agent furthest this way.
Walker outermost(const Crowd& crowd, Vec2 way) {
  return std::max_element(
             crowd.cover.begin(), crowd.cover.end(),
             [&](const auto& a, const auto& b) { return dot(a.walker.position - b.walker.position, way) < 0; })
      ->walker;
}

float width_of(const Crowd& crowd) { return Box2::of(crowd.hull_on_site()).size().x; }

}  // namespace

TEST_CASE("Dense free walkers form a crowd, with only its cover awake", "[crowd]") {
  Field field;
  for (int row = 0; row < 20; ++row) {
    for (int column = 0; column < 20; ++column) field.add_walker(field.at(50 + 0.7 * column, 50 + 0.7 * row));
  }
  field.stroll(10);
  REQUIRE(field.crowds().size() == 1);
  CHECK(field.crowds()[0].size() == 400);
  CHECK(field.crowds()[0].cover.size() == Approx(13).margin(3));
}

TEST_CASE("The interior follows an affine fit, or only the mean if rigid", "[crowd]") {
  const bool is_rigid = GENERATE(false, true);
  Field field(is_rigid ? "model.interior = 'rigid'" : "");
  const Crowd& crowd = field.add_crowd(50, 50, 21);
  const Vec2 centre = crowd.frame.origin;
  field.run(0.5, [&](const Walker& awake) { return Vec2{0.5F + 0.05F * (awake.position.x - centre.x), 0}; });
  CHECK(crowd.frame.origin.x - centre.x == Approx(0.5).margin(0.05));
  CHECK(width_of(crowd) == Approx(is_rigid ? 14 : 14.7).margin(0.03));
}

TEST_CASE("A boundary agent that walks away parts", "[crowd]") {
  Field field;
  const Crowd& crowd = field.add_crowd(50, 50, 25);
  field.push(outermost(crowd, {1, 0}).civilian.id, {4, 0});
  CHECK(field.tally().parted == 1);
  CHECK(field.free_walkers() == 1);
  CHECK(crowd.size() == 624);
}

TEST_CASE("A boundary agent that moves inwards is put to sleep", "[crowd]") {
  Field field;
  const Crowd& crowd = field.add_crowd(50, 50, 25);
  const int dormant = crowd.dormant;
  field.push(outermost(crowd, {1, 0}).civilian.id, {-4, 0});
  CHECK(field.tally().moved_inwards == 1);
  CHECK(crowd.dormant == dormant + 1);
}

TEST_CASE("A gap in the cover is filled from the database", "[crowd]") {
  Field field;
  const Crowd& crowd = field.add_crowd(50, 50, 22, 0.8);
  const std::size_t agents = crowd.cover.size();
  for (int i = 0; i < 3; ++i)
    field.push(crowd.cover[1].walker.civilian.id, unit(crowd.frame.origin - crowd.cover[1].walker.position) * 4);
  REQUIRE(crowd.cover.size() == agents - 3);
  field.stroll(20);
  CHECK(field.tally().gaps_filled == 1);
  CHECK(crowd.cover.size() >= agents - 1);
  CHECK(field.tally().wakes >= 2);
}

TEST_CASE("Free walkers beside a crowd join it", "[crowd]") {
  Field field;
  const Crowd& crowd = field.add_crowd(50, 50, 20);
  for (int i = 0; i < 5; ++i) field.add_walker(field.at(49.6, 54 + 0.7 * i));
  field.stroll(8);
  CHECK(field.tally().joined == 5);
  CHECK(crowd.size() == 405);
  CHECK(width_of(crowd) == Approx(13.7).margin(0.02));
}

TEST_CASE("The larger crowd takes from the smaller, and not the other way", "[crowd]") {
  Field field;
  const Crowd& large = field.add_crowd(50, 50, 25);
  const Crowd& small = field.add_crowd(67.5, 50, 20);
  field.push(outermost(small, {-1, 0}).civilian.id, {-5, 0});
  CHECK(field.tally().taken_from_smaller == 1);
  CHECK(large.size() == 626);
  field.push(outermost(large, {1, -0.01F}).civilian.id, {5, 0});
  CHECK(field.tally().taken_from_smaller == 1);
  CHECK(small.size() == 399);
}

TEST_CASE("A crowd that no affine map can follow splits", "[crowd]") {
  Field field;
  const Vec2 centre = field.add_crowd(50, 50, 30).frame.origin;
  // Bending, which each half can follow better than the whole.
  field.run(10, [&](const Walker& awake) { return Vec2{0, 0.008F * square(awake.position.x - centre.x)}; });
  CHECK(field.tally().splits >= 1);
  CHECK(field.crowds().size() >= 2);
}

TEST_CASE("Neighbours that move as one merge", "[crowd]") {
  Field field;
  field.add_crowd(50, 50, 14);
  field.add_crowd(59.8, 50, 14);
  field.stroll(120);
  CHECK(field.tally().merges == 1);
  REQUIRE(field.crowds().size() == 1);
  CHECK(field.crowds()[0].size() == 392);
}

TEST_CASE("A crowd that stands still before free ground wakes from its front", "[crowd]") {
  Field field;
  const Crowd& crowd = field.add_crowd(50, 50, 20);
  const float width = width_of(crowd);
  field.stand(4);
  CHECK(field.free_walkers() > 5);
  CHECK(crowd.box_on_site().min.x == Approx(field.at(50, 50).x).margin(0.01));
  CHECK(field.middle_of_free_walkers().x > field.at(50, 50).x + 0.6F * width);
}

TEST_CASE("A crowd neither carries nor admits someone who could not keep up", "[crowd]") {
  Field field;
  std::vector<Walker> walkers;
  for (int row = 0; row < 10; ++row) {
    for (int column = 0; column < 10; ++column)
      walkers.push_back(field.walker(field.at(50 + 1.4 * column, 50 + 1.4 * row)));
  }
  for (Walker& walker : walkers) walker.density = 0.5F;
  Civilian& slow = walkers[44].civilian;
  slow.speed = slow.group_speed = 0.6F;
  for (const Walker& walker : walkers) field.add(walker);
  field.stroll(20);
  CHECK(field.in_crowds() == 99);
  CHECK(field.tally().joined == 0);
}

TEST_CASE("A thin crowd wakes at a corner only if it is in a jam", "[crowd]") {
  const float felt_density = GENERATE(1.0F, 4.0F);
  Field field("geometry.obstacles = [" + box(70, 40, 90, 49) + "]");
  field.add_crowd(45, 50, 12, 1.2, felt_density);
  field.stroll(15);
  CHECK((field.tally().revisions > 0) == (felt_density > 3));
}

TEST_CASE("Crowds that have run into each other wake", "[crowd]") {
  const int layers = GENERATE(3, 4);  // of 2 per m2 each
  Field field;
  for (int layer = 0; layer < layers; ++layer) field.add_crowd(50 + 0.1 * layer, 50, 20);
  field.stroll(2);
  CHECK((field.free_walkers() > 0) == (layers == 4));
}

TEST_CASE("A crowd is never turned inside out", "[crowd]") {
  Field field;
  const float middle = field.add_crowd(50, 50, 20).frame.origin.y;
  field.run(0.5, [&](const Walker& awake) { return Vec2{0, 2 * (middle - awake.position.y)}; });
  REQUIRE(field.tally().revisions == 1);
  for (const Crowd& crowd : field.crowds()) CHECK(crowd.frame.determinant() > 0);
}

TEST_CASE("A crowd carries nobody faster than a run", "[crowd]") {
  Field field;
  const Crowd& crowd = field.add_crowd(50, 50, 30, 0.8);
  const Affine before = crowd.frame;
  const Hull hull = crowd.hull;
  field.run(0.5, [&](const Walker& awake) { return left_of(awake.position - before.origin) * 0.15F; });
  for (const Vec2 corner : hull) CHECK(length(crowd.frame(corner) - before(corner)) < 1.5);
}

TEST_CASE("Someone woken too near a wall, or in it, walks on", "[crowd]") {
  Field field;
  std::vector<Walker> walkers{field.walker(field.at(50, GENERATE(0.05, -0.6)))};
  field.step(walkers, 10);
  CHECK(walkers[0].position.x > field.at(57, 0).x);
  CHECK(walkers[0].position.y > field.at(57, 0).y);
}

TEST_CASE("Someone whose heading has caught them in a corner does not stay there", "[crowd]") {
  Field field;
  std::vector<Walker> walkers{field.walker(field.at(0.2, 0.2))};
  walkers[0].intent.route = Intent::lost;  // so that the heading stays
  walkers[0].heading = unit(Vec2{-1, -1});
  float furthest = 0;
  for (int second = 0; second < 30; ++second) {
    field.step(walkers, 1);
    furthest = std::max(furthest, length(walkers[0].position - field.at(0.2, 0.2)));
  }
  CHECK(furthest > 0.2);
}

TEST_CASE("A strider who goes on without a look does not cross a wall", "[crowd]") {
  Field field("geometry.obstacles = [" + box(60, 40, 60.1, 60) + "]");
  std::vector<Walker> walkers;
  for (int i = 0; i < 40; ++i) {
    Walker& walker = walkers.emplace_back(field.walker(field.at(50 + 0.1 * i, 50)));
    walker.intent.route = Intent::lost;  // so that the heading stays
  }
  field.stride(walkers, 13);
  for (const Walker& walker : walkers) CHECK(walker.position.x == Approx(field.at(59.4, 50).x).margin(0.45));
}

TEST_CASE("A side that rounding has turned hides no wall from a hull", "[crowd]") {
  const Field field("geometry.obstacles = [" + box(60, 40, 70, 60) + "]");
  // The second side is a millimetre long, and turns inwards. The fourth corner is in the obstacle.
  const Hull hull{field.at(50, 45), field.at(55, 45), field.at(55, 45.001), field.at(60.6, 50), field.at(50, 55)};
  Clearance clearance(field.world());
  clearance.look_round(Box2::of(hull), 1);
  CHECK(clearance.wall(hull, 0.2F).value_or(Intrusion{}).depth == Approx(0.8).margin(0.01));
}

TEST_CASE("A narrow crowd does not pass through a wall", "[crowd]") {
  Field field("geometry.obstacles = [" + box(30, 51.1, 90, 60) + "]");
  const Crowd& crowd = field.add_file(50, 50);
  field.run(0.5, [](const Walker&) { return Vec2{0, 1.4F}; });
  CHECK(crowd.box_on_site().max.y < field.at(50, 51.1).y);
}

TEST_CASE("A crowd that meets a pillar gives way, and never covers it", "[crowd]") {
  Field field("geometry.obstacles = [" + box(72, 55, 74, 57) + "]");
  field.add_crowd(50, 50, 20);
  for (int second = 0; second < 20; ++second) {
    field.run(1, [](const Walker&) { return Vec2{0.4F, 0}; });
    for (const Crowd& crowd : field.crowds())
      CHECK((crowd.size() == 0 || depth_in(crowd.hull_on_site(), field.at(73, 56)) < 0));
  }
  CHECK(field.free_walkers() > 0);
}

}  // namespace throng::test
