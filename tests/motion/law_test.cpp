// The default law, against measured crowds and against its scalar form.
#include <catch2/catch.hpp>

#include "motion/force_law.hpp"
#include "routing/speed_density.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

/// The speed after one stride, of someone with no neighbours in an even dormant crowd.
float stride_speed(Profile profile, float density, float free_speed, float group_speed, float pushing) {
  constexpr std::uint32_t width = 16;
  Columns columns;
  columns.resize(width);
  for (std::uint32_t slot = 0; slot < width; ++slot) {
    columns.heading.set(slot, {1, 0});
    columns.open_share[slot] = columns.wall_gap[slot] = 1;
    columns.dormant_density[slot] = density;
    columns.free_speed[slot] = free_speed;
    columns.group_speed[slot] = group_speed;
    columns.pushing[slot] = pushing;
  }
  const Pack alone;
  force_law({}).accelerate({columns, std::span(&alone, 1), width, Edges(), profile, 0, 1});
  return columns.next_velocity.x[0];
}

/// Of those who are between two places at 10 s, over the next 10 s.
double speed_between(const Trial& trial, double west, double east) {
  return trial.number(fmt::format(R"(SELECT avg(b.x - a.x) / 10 FROM trajectory AS a JOIN trajectory AS b
      USING (civilian_id) WHERE a.frame = 10 AND b.frame = 20 AND a.x BETWEEN {} AND {})",
                                  west, east));
}

/// A hall with a 1 m door at the origin.
Inputs queue_at_a_door(const std::string& people, const std::string& more = "") {
  return inputs_of(fmt::format(R"(
      simulation.max_time = 60
      geometry.walkable = [{}, {}, {}]
      exit = [{{ area = {} }}]
      population = [{{ area = {}, count = 250, {} }}]
      {})",
                               box(-20, -10, 0, 10), box(0, -0.5, 0.3, 0.5), box(0.3, -3, 4, 3), box(3, -3, 4, 3),
                               box(-20, -4, -4, 4), people, more));
}

}  // namespace

TEST_CASE("The scalar speed is that of the vector code", "[law]") {
  const Profile profile = GENERATE(Profile::design, Profile::laboratory);
  const auto [free_speed, group_speed] = GENERATE(table<float, float>({{1.34, 1.34}, {0.8, 1.3}, {1.9, 1.3}, {4, 4}}));
  const float pushing = GENERATE(0.0F, 0.5F, 1.0F);
  const SpeedDensity curve = SpeedDensity::of(profile);
  float worst = 0;
  for (int tenths = 0; tenths <= 100; ++tenths) {
    const float density = static_cast<float>(tenths) / 10;
    worst = std::max(worst, std::abs(stride_speed(profile, density, free_speed, group_speed, pushing) -
                                     curve.speed_at(density, free_speed, group_speed, pushing)));
  }
  CHECK(worst < 0.02 * free_speed);  // the vector code has a polynomial for the exponential
  CHECK(stride_speed(profile, curve.jam_for(pushing) - 0.2F, free_speed, group_speed, pushing) > 0);
  CHECK(stride_speed(profile, curve.jam_for(pushing) + 0.01F, free_speed, group_speed, pushing) == 0);
}

TEST_CASE("Individuals on wide ground walk at the scalar speed", "[law]") {
  const auto [density, pushing] = GENERATE(table<float, float>({{1, 0}, {3, 0}, {3, 1}, {5, 1}}));
  const Trial trial(inputs_of(fmt::format(R"(
      simulation.max_time = 20
      model.routing = 'shortest'
      geometry.walkable = {}
      exit = [{{ area = {} }}]
      population = [{{ area = {}, density = {}, pushing = {} }}])",
                                          box(0, 0, 100, 8), box(99, 0, 100, 8), box(0, 0, 70, 8), density, pushing)));
  CHECK(speed_between(trial, 25, 40) ==
        Approx(SpeedDensity::of(Profile::design).speed_at(density, 1.34F, 1.34F, pushing)).margin(0.06));
}

TEST_CASE("Single file lies in the band of RiMEA 16", "[law]") {
  const char* const profile = GENERATE("design", "laboratory");
  const auto [per_metre, slowest, fastest] = GENERATE(
      table<double, double, double>({{0.7, 0.6, 1.31}, {1.1, 0.32, 0.84}, {1.5, 0.11, 0.49}, {2.1, 0.03, 0.27}}));
  std::string starts = "x,y\n";
  for (int i = 0; i < 70 * per_metre; ++i) starts += fmt::format("{},0.3\n", 0.3 + i / per_metre);
  const Trial trial(inputs_of(fmt::format(R"(
      simulation.max_time = 20
      model.profile = '{}'
      geometry.walkable = {}
      exit = [{{ area = {} }}]
      population = [{{ positions_file = 'starts.csv' }}])",
                                          profile, box(0, 0, 110, 0.6), box(109, 0, 110, 0.6)),
                              {{"starts.csv", starts}}));
  const double speed = speed_between(trial, 15, 45);
  CHECK(speed > slowest);
  CHECK(speed < fastest);
}

TEST_CASE("Light flow keeps its free speed", "[law]") {
  const Trial trial(inputs_of(fmt::format(R"(
      simulation.max_time = 20
      model.profile = 'laboratory'
      geometry.walkable = {}
      exit = [{{ area = {} }}]
      population = [{{ area = {}, density = 0.3 }}])",
                                          box(0, 0, 150, 5), box(149, 0, 150, 5), box(0, 0, 100, 5))));
  CHECK(speed_between(trial, 0, 150) > 0.96 * trial.number("SELECT avg(speed) FROM civilian"));
}

TEST_CASE("A door passes little more when people run", "[law]") {
  const Trial trial(queue_at_a_door(GENERATE("speed = 2", "speed = 4", "speed = 4, pushing = 1")));
  const double flow = trial.number("SELECT count(*) / 40.0 FROM outcome WHERE status = 'evacuated' AND time > 20");
  CHECK(flow > 1);
  CHECK(flow <= 1.5);
}

TEST_CASE("A queue is deeper than a half disc", "[law]") {
  const Trial trial(queue_at_a_door("pushing = 0", "model.routing = 'shortest'"));
  CHECK(trial.number("SELECT avg(abs(y)) / avg(-x) FROM trajectory WHERE frame = 40 AND x < 0") < 0.75);
}

TEST_CASE("Only people who push close up to a crush, and they stay out of the walls", "[law]") {
  const std::string injury = "injury = { crush = true, density = 6.5, duration = 10 }";
  const std::string peak = "SELECT max(peak_density) FROM density_cell WHERE ground_area > 3.9";
  const Trial orderly(queue_at_a_door("pushing = 0", injury));
  CHECK(orderly.number(peak) <= 6.5);
  CHECK(orderly.summary.injured == 0);
  const Trial pushing(queue_at_a_door("pushing = 1", injury));
  CHECK(pushing.number(peak) >= 7);
  CHECK(pushing.summary.injured > 0);
  CHECK(pushing.number("SELECT count(*) FROM trajectory WHERE x BETWEEN -0.1 AND 0.4 AND abs(y) > 0.5") == 0);
}

}  // namespace throng::test
