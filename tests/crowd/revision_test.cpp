// Section 3.4 of the paper. Each test moves boundary agents by hand until one step must happen.
#include "crowd/revision.hpp"

#include <catch2/catch.hpp>

#include "base/resources.hpp"
#include "crowd/follow.hpp"
#include "support/ground.hpp"

namespace throng::test {
namespace {

/// One region. The density round its people is even unless `draw` is called.
class Field : public Ground {
 public:
  using Ground::Ground;

  /// People 0.7 m apart, which is 2 per m2.
  void add_block(double x, double y, int columns, int rows) {
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) free.push_back(walker(at(x + 0.7 * column, y + 0.7 * row)));
    }
  }
  Crowd& add_crowd(double x, double y, int columns, int rows) {
    add_block(x, y, columns, rows);
    revise();
    return crowds.back();
  }
  void revise() {
    Revision revision{world, Tolerance(world.scenario.model), 12, density_, book, crowds, free};
    throng::revise(revision);
    std::erase_if(free, [](const Walker& walker) { return !walker.is_present(); });
    free.insert(free.end(), revision.woken.begin(), revision.woken.end());
    book.discard_old_members();
    CHECK(everyone().size() == people);
  }
  /// One second, in which `velocity` stands in for the force law.
  void move(const std::function<Vec2(const Walker&)>& velocity) {
    Clearance clearance(world.site.edges());
    for (Crowd& crowd : crowds) {
      for (Walker& agent : crowd.cover) agent.position += agent.velocity = velocity(agent);
      follow(crowd, 1, Tolerance(world.scenario.model), clearance, {density_, 5.4F});
    }
    world.clock.tick();
  }
  void draw() {
    density_.reset({{0, 0}, world.site.extent()});
    for (const auto& [id, position] : everyone()) density_.draw({}, std::array{Parcel{position, 1}});
  }
  std::map<std::uint32_t, Vec2> everyone() {
    std::map<std::uint32_t, Vec2> positions;
    for (const Walker& walker : free) positions[walker.civilian.id] = walker.position;
    for (const Crowd& crowd : crowds) {
      std::vector<Member> members;
      book.read_members(crowd.members, members);
      for (const Member& member : members) positions[member.civilian.id] = crowd.frame(member.place);
      for (const Walker& agent : crowd.cover) positions[agent.civilian.id] = agent.position;
    }
    return positions;
  }
  int pairs_closer_than(float distance) {
    int pairs = 0;
    const auto positions = everyone();
    for (const auto& [one, p] : positions) {
      for (const auto& [other, q] : positions) pairs += one < other && length(p - q) < distance ? 1 : 0;
    }
    return pairs;
  }

 private:
  ChunkStore chunks_{mebibyte};
  DensityGrid density_;

 public:
  CrowdBook book{chunks_, world.clock, {}, 0, 1};
  std::vector<Crowd> crowds;
  std::vector<Walker> free;
};

float width_of(const Crowd& crowd) { return crowd.box_on_site().size().x; }

}  // namespace

TEST_CASE("Dense free walkers form crowds that tile them, with only the covers awake", "[revision]") {
  Field field;
  field.add_crowd(50, 50, 24, 24);
  REQUIRE(field.crowds.size() == 4);
  CHECK(field.free.empty());
  for (const Crowd& crowd : field.crowds) {
    CHECK(crowd.cover.size() == 5);
    CHECK(crowd.dormant() == 139);
    CHECK(width_of(crowd) == Approx(7.7).margin(0.01));
  }
}

TEST_CASE("Sparse people form no crowd", "[revision]") {
  Field field;
  for (int i = 0; i < 100; ++i)
    field.free.push_back(field.walker(field.at(50 + i % 10 * 1.2, 50 + (i - i % 10) * 0.12)));
  field.revise();
  CHECK(field.crowds.empty());
}

TEST_CASE("The interior follows an affine fit, or only the mean if rigid", "[revision]") {
  const bool is_rigid = GENERATE(false, true);
  Field field(is_rigid ? "model.interior = 'rigid'" : "");
  const Crowd& crowd = field.add_crowd(50, 50, 11, 11);
  const Vec2 centre = crowd.frame.origin;
  field.move([&](const Walker& agent) { return Vec2{0.5F + 0.1F * (agent.position.x - centre.x), 0}; });
  CHECK(crowd.frame.origin.x - centre.x == Approx(0.5).margin(0.05));
  CHECK(width_of(crowd) == Approx(is_rigid ? 7 : 7.7).margin(0.03));
}

TEST_CASE("A boundary agent that walks away parts, and a member fills the gap", "[revision]") {
  Field field;
  field.add_crowd(50, 50, 11, 11).cover[0].position = field.at(70, 53);
  const CrowdTally before = field.book.tally;
  field.revise();
  CHECK(field.book.tally.parted == 1);
  CHECK(field.book.tally.gaps_filled == before.gaps_filled + 1);
  REQUIRE(field.crowds.size() == 1);
  CHECK(field.crowds[0].size() == 120);
  CHECK(field.crowds[0].cover.size() == 5);
}

TEST_CASE("A boundary agent that moves inwards is put to sleep", "[revision]") {
  Field field;
  Walker& agent = field.add_crowd(50, 50, 11, 11).cover[0];
  const std::uint32_t id = agent.civilian.id;
  agent.position = field.at(53.85, 53.85);
  field.revise();
  CHECK(field.book.tally.moved_inwards == 1);
  CHECK(std::ranges::count(field.crowds.at(0).cover, id, [](const Walker& w) { return w.civilian.id; }) == 0);
}

TEST_CASE("Free walkers beside a crowd join it, unless they are bound elsewhere", "[revision]") {
  Field field;
  field.add_crowd(50, 50, 11, 11);
  field.add_block(49.3, 51.4, 1, 6);
  field.free[0].intent.plan = 1;
  field.revise();
  CHECK(field.book.tally.joined == 5);
  CHECK(field.crowds.at(0).size() == 126);
}

TEST_CASE("Crowds that have run into each other are eased apart, and trade people until they tile", "[revision]") {
  Field field;
  field.add_crowd(50, 50, 11, 11);
  field.add_crowd(64, 50.1, 11, 11);
  for (int second = 0; second < 9; ++second)
    field.move([&](const Walker& agent) { return Vec2{agent.civilian.id > 121 ? -1.0F : 0.0F, 0}; });
  REQUIRE(field.pairs_closer_than(0.2F) > 30);
  const auto before = field.everyone();
  field.revise();
  CHECK(field.pairs_closer_than(0.2F) == 0);
  CHECK(field.book.tally.taken_from_smaller > 10);
  CHECK(field.crowds.at(0).box_on_site().max.x - field.crowds.at(1).box_on_site().min.x < 1.3);
  float longest_hop = 0;
  for (const auto& [id, position] : field.everyone())
    longest_hop = std::max(longest_hop, length(position - before.at(id)));
  CHECK(longest_hop < 0.501);
}

TEST_CASE("A crowd's front stops at a jam that its boundary agents have not reached", "[revision]") {
  Field field;
  const Crowd& crowd = field.add_crowd(50, 50, 11, 11);
  for (int i = 0; i < 3; ++i) field.add_block(56.5 + 0.2 * i, 46, 8, 22);
  field.draw();
  for (Walker& agent : field.crowds[0].cover) agent.density = 3;
  const Box2 before = crowd.box_on_site();
  for (int second = 0; second < 2; ++second) field.move([](const Walker&) { return Vec2{0.5F, 0}; });
  CHECK(crowd.box_on_site().max.x - before.max.x < 0.7);
  CHECK(crowd.box_on_site().min.x - before.min.x > 0.9);
}

TEST_CASE("A crowd that is stretched splits", "[revision]") {
  Field field;
  const Vec2 centre = field.add_crowd(50, 50, 14, 10).frame.origin;
  for (int second = 0; second < 6; ++second) {
    field.move([&](const Walker& agent) {
      return Vec2{agent.position.x - centre.x, centre.y - agent.position.y} * 0.1F;
    });
    field.revise();
  }
  CHECK(field.book.tally.splits == 1);
  CHECK(field.crowds.size() == 2);
}

TEST_CASE("A small crowd merges with the one that it meets", "[revision]") {
  Field field;
  field.add_crowd(50, 50, 10, 10);
  field.add_crowd(64, 51.4, 4, 6);
  REQUIRE(field.crowds.size() == 2);
  for (int second = 0; second < 7; ++second)
    field.move([&](const Walker& agent) { return Vec2{agent.civilian.id > 100 ? -1.0F : 0.0F, 0}; });
  field.revise();
  CHECK(field.book.tally.merges == 1);
  CHECK(field.crowds.at(0).size() == 124);
}

TEST_CASE("A crowd that stands before free ground wakes from its front", "[revision]") {
  Field field;
  field.add_crowd(50, 50, 24, 24);
  field.draw();
  field.revise();
  const auto awake_between = [&](double west, double east) {
    return std::ranges::count_if(field.free, [&](const Walker& w) {
      return Box2{field.at(west, 52), field.at(east, 64)}.contains(w.position);
    });
  };
  CHECK(awake_between(63.5, 67) > 60);
  CHECK(awake_between(51, 61) == 0);
}

TEST_CASE("People wake round someone who comes the other way, or stands in theirs", "[revision]") {
  const bool stands = GENERATE(false, true);
  Field field;
  field.add_crowd(50, 50, 24, 24);
  Walker& other = field.free.emplace_back(field.walker(field.at(58.05, 58.05)));
  other.heading = {stands ? 1.0F : -1.0F, 0};
  other.civilian.start = stands ? 100 : 0;
  field.revise();
  CHECK(field.free.size() > 25);
  for (const Walker& walker : field.free) CHECK(length(walker.position - field.at(58.05, 58.05)) < 4.5);
}

TEST_CASE("Members gain or lag by their own pace", "[revision]") {
  Field field;
  field.add_block(50, 50, 11, 11);
  field.free[60].civilian.speed = field.free[60].civilian.group_speed = 0.6F;
  field.revise();
  const auto before = field.everyone();
  for (int second = 0; second < 40; ++second) {
    field.move([](const Walker&) { return Vec2{0.5F, 0}; });
    if (second % 4 == 3) field.revise();
  }
  const auto after = field.everyone();
  CHECK(after.at(1).x - before.at(1).x == Approx(20).margin(0.5));
  CHECK(after.at(61).x - before.at(61).x < 19.2);  // it has let a row of its neighbours by
}

TEST_CASE("A crowd is never turned inside out, nor carries anyone faster than a run", "[revision]") {
  const bool is_flipped = GENERATE(false, true);
  Field field;
  const Crowd& crowd = field.add_crowd(50, 50, 11, 11);
  const Vec2 centre = crowd.frame.origin;
  field.move([&](const Walker& agent) {
    return is_flipped ? Vec2{0, 1.5F * (centre.y - agent.position.y)} : left_of(agent.position - centre) * 0.6F;
  });
  CHECK(crowd.is_broken);
  CHECK(crowd.frame.y_axis == Vec2{0, 1});
  field.revise();
  CHECK(field.crowds.empty());
}

TEST_CASE("A side that rounding has turned hides no wall from a hull", "[revision]") {
  const Field field("geometry.obstacles = [" + box(60, 40, 70, 60) + "]");
  // The second side is a millimetre long, and turns inwards. The fourth corner is in the obstacle.
  const Hull hull{field.at(50, 45), field.at(55, 45), field.at(55, 45.001), field.at(60.6, 50), field.at(50, 55)};
  Clearance clearance(field.world.site.edges());
  clearance.look_round(Box2::of(hull), 1);
  CHECK(clearance.wall(hull, 0.2F).value_or(Intrusion{}).depth == Approx(0.8).margin(0.01));
}

TEST_CASE("A narrow crowd does not pass through a wall", "[revision]") {
  Field field("geometry.obstacles = [" + box(30, 51.1, 90, 51.2) + "]");
  const Crowd& crowd = field.add_crowd(50, 50, 12, 2);
  field.move([](const Walker&) { return Vec2{0, 1.6F}; });
  CHECK(crowd.box_on_site().max.y < field.at(50, 51.1).y);
}

TEST_CASE("A crowd that meets a pillar gives way, and never covers it", "[revision]") {
  Field field("geometry.obstacles = [" + box(64, 53, 65, 54) + "]");
  field.add_crowd(50, 50, 11, 11);
  for (int second = 0; second < 24; ++second) {
    field.move([](const Walker&) { return Vec2{0.5F, 0}; });
    for (const Crowd& crowd : field.crowds) CHECK(depth_in(crowd.hull, crowd.frame.undo(field.at(64.5, 53.5))) < 0);
    if (second % 4 == 3) field.revise();
  }
  CHECK(field.free.size() > 50);
}

}  // namespace throng::test
