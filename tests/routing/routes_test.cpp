// Who takes which way, against hand calculations at 1.1 persons/s per metre.
#include <catch2/catch.hpp>

#include "run/preparation.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

/// A 20 x 12 m room, with more ground and whatever else the scenario needs.
Inputs room_with(const std::string& ground, const std::string& rest) {
  return inputs_of(
      fmt::format("simulation = {{ max_time = 600, record_interval = 2 }}\ngeometry.walkable = [{}, {}]\n{}",
                  box(0, 0, 20, 12), ground, rest));
}

std::string people(int count, const std::string& keys = "") {
  return fmt::format("[[population]]\narea = {}\ncount = {}\nspeed = 1.34\n{}\n", box(0, 0, 20, 12), count, keys);
}

/// A 1 m exit beside the room, and a 4 m exit 40 m away.
Inputs near_and_far(const std::string& rest) {
  return room_with(box(20, 5, 23, 6) + "," + box(-41, 4, 0, 8),
                   fmt::format("exit = [{{ name = 'near', area = {} }}, {{ name = 'far', area = {} }}]\n{}",
                               box(22, 5, 23, 6), box(-41, 4, -40, 8), rest));
}

double last_at(const Trial& trial, const std::string& exit) {
  return trial.number(fmt::format("SELECT max(time) FROM outcome WHERE exit = '{}'", exit));
}

/// People who, more than twice, go 1.5 m east or west in 4 s after last going the other way.
double ditherers(const Trial& trial) {
  return trial.number(R"sql(
      WITH move AS (SELECT civilian_id AS id, frame, x - lag(x, 2) OVER (PARTITION BY civilian_id ORDER BY frame) AS dx
                    FROM trajectory),
           turn AS (SELECT id, dx * lag(dx) OVER (PARTITION BY id ORDER BY frame) < 0 AS back FROM move WHERE abs(dx) > 1.5)
      SELECT count(*) FROM (SELECT id FROM turn GROUP BY id HAVING sum(back) > 2))sql");
}

/// Whether the first route leads east from a point, once everyone has been counted where they start.
bool leads_east(const Inputs& inputs, Point from) {
  Document document(inputs);
  Preparation prepared(document, 1);
  World& world = prepared.world;
  world.routes.solve_if_new();
  prepared.placement.stream([&](const std::vector<Newcomer>& batch) {
    for (const Newcomer& person : batch) world.routes.count(person.position, 1, 0);
  });
  world.routes.close_count(0);
  world.routes.solve();
  world.routes.publish();
  return world.routes.direction(0, world.site.mesh().locate(world.site.to_local(from))).x > 0;
}

Inputs wide_body(double radius, double opening) {
  return inputs_of(fmt::format(R"toml(
      geometry = {{ walkable = {}, obstacles = [{}, {}] }}
      exit = [{{ area = {} }}]
      population = [{{ area = {}, count = 1, radius = {} }}])toml",
                               box(0, 0, 20, 10), box(10, 0, 12, 4.75), box(10, 5.25, 12, 10 - opening),
                               box(19, 4, 20, 6), box(0, 4, 2, 6), radius));
}

Warnings fit_warnings(const Inputs& inputs) {
  Document document(inputs);
  const Preparation prepared(document, 1);
  Warnings warnings;
  prepared.world.routes.check_fit(prepared.world.site, warnings);
  return warnings;
}

}  // namespace

TEST_CASE("Unequal exits finish together", "[routes]") {
  // 1.1 (t - 2) + 4.4 (t - 30) = 500 at 115 s.
  const Trial trial(near_and_far(people(500)));
  CHECK(trial.summary.evacuated == 500);
  CHECK(trial.summary.last_out.value_or(0) < 1.25 * 115);
  // Nobody could have gained by the walk to the other.
  CHECK(last_at(trial, "near") == Approx(last_at(trial, "far")).margin(30));
  CHECK(ditherers(trial) < 0.05 * 500);
}

TEST_CASE("People who choose among the exits that they know weigh the queues too", "[routes]") {
  const Trial trial(near_and_far(people(500, "knows = ['near', 'far']")));
  CHECK(trial.summary.last_out.value_or(1e9) < 1.5 * 115);
  CHECK(ditherers(trial) < 0.05 * 500);
}

TEST_CASE("Unequal paths to one exit share the people", "[routes]") {
  // A 1 m path of 10 m, and a 4 m path of about 45 m: 1.1 (t - 12) + 4.4 (t - 34) = 500 at 121 s.
  const std::string ground =
      fmt::format("{}, {}, {}, {}", box(20, 5, 30, 6), box(8, 12, 12, 26), box(8, 22, 36, 26), box(30, 0, 36, 26));
  const Trial trial(room_with(ground, fmt::format("exit = [{{ area = {} }}]\n{}", box(35, 0, 36, 12), people(500))));
  CHECK(trial.summary.last_out.value_or(1e9) < 1.35 * 121);
}

TEST_CASE("Every kind of bottleneck turns people away before its queue forms", "[routes]") {
  const auto with = [](const std::string& near_keys, const std::string& rest) {
    return room_with(box(20, 4, 30, 8) + "," + box(-41, 4, 0, 8),
                     fmt::format("exit = [{{ area = {}{} }}, {{ area = {} }}]\n{}\n{}", box(29, 4, 30, 8), near_keys,
                                 box(-41, 4, -40, 8), rest, people(500)));
  };
  const Point from{12, 6};
  CHECK(leads_east(with("", ""), from));
  CHECK_FALSE(leads_east(with(", max_flow = 1", ""), from));
  CHECK_FALSE(leads_east(with("", fmt::format("geometry.obstacles = [{}]", box(25, 5, 25.1, 8))), from));
  CHECK_FALSE(leads_east(with("", fmt::format("zone = [{{ area = {}, speed = 0.3 }}]", box(24, 3, 26, 9))), from));
  const std::string shutter = fmt::format("barrier = [{{ area = {}, closed = ", box(25, 5, 26, 9));
  CHECK_FALSE(leads_east(with("", shutter + "true }]"), from));
  CHECK(leads_east(with("", shutter + "false }]"), from));
  // Those at the head of the queue stay.
  CHECK(leads_east(with(", max_flow = 1", ""), {19.5, 6}));
}

TEST_CASE("Only those who avoid congestion reroute, and they count the others' queue", "[routes]") {
  const Trial trial(near_and_far(people(200, "routing = 'shortest'") + people(100)));
  const auto at_far_exit = [&](int population) {
    return trial.number(fmt::format(
        "SELECT count(*) FROM outcome JOIN civilian ON id = civilian_id WHERE exit = 'far' AND population_id = {}",
        population));
  };
  CHECK(at_far_exit(1) == 0);
  CHECK(at_far_exit(2) > 70);
}

TEST_CASE("People who are cut off from their exit take another", "[routes]") {
  const auto shut = [](const std::string& keys) {
    return near_and_far(fmt::format("barrier = [{{ name = 'shutter', area = {} }}]\nevent = [{}]\n{}",
                                    box(-1, 4, -0.8, 8), keys, people(60, "exit = 'far'")));
  };
  const Trial trial(shut("{ time = 6, close = ['shutter'] }"), GENERATE(Mode::micro, Mode::macro_micro));
  CHECK(trial.summary.evacuated == 60);
  CHECK(trial.at_exit("far") > 5);
  CHECK(trial.at_exit("near") > 30);
  CHECK(trial.summary.last_out.value_or(1e9) < 90);
  const Trial reopened(shut("{ time = 0, close = ['shutter'] }, { time = 1, open = ['shutter'] }"));
  CHECK(reopened.at_exit("far") == 60);
}

TEST_CASE("A wide body goes round a gap that it does not fit", "[routes]") {
  const std::string sql = "SELECT min(y) FROM trajectory WHERE x BETWEEN 10 AND 12";
  CHECK(Trial(wide_body(0.45, 1.5)).number(sql) > 8.5);
  CHECK(Trial(wide_body(0.25, 1.5)).number(sql) < 5.25);
  CHECK(fit_warnings(wide_body(0.45, 1.5)).empty());
  const Warnings warnings = fit_warnings(wide_body(0.45, 0.8));
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], Catch::Contains("test.toml:4") && Catch::Contains("0.90 m wide fits through no way out"));
}

TEST_CASE("Strangers search room by room", "[routes]") {
  // Five 10 x 8 m rooms off a corridor, whose exit is round a corner. To search them all is 200 m, or 150 s.
  std::string ground = box(0, 0, 50, 2) + "," + box(0, -20, 2, 0);
  for (int x = 0; x < 50; x += 10) ground += "," + box(x, 2.2, x + 9.8, 10) + "," + box(x + 4, 2, x + 5, 2.2);
  const Inputs inputs = inputs_of(fmt::format(R"toml(
      simulation.max_time = 600
      geometry.walkable = [{}]
      exit = [{{ area = {} }}]
      population = [{{ area = {}, count = 20, speed = 1.34, knows = [] }}])toml",
                                              ground, box(0, -20, 2, -19), box(30, 2.2, 50, 10)));
  const Trial trial(inputs);
  CHECK(trial.summary.evacuated == 20);
  CHECK(trial.summary.last_out.value_or(1e9) < 200);
  CHECK(trial.number("SELECT max(t) FROM (SELECT min(t) AS t FROM trajectory WHERE y < 2 GROUP BY civilian_id)") < 40);
  CHECK(Trial(inputs, {.mode = Mode::micro, .threads = 1}, 41).fingerprint() == trial.fingerprint());
}

}  // namespace throng::test
