#include <catch2/catch.hpp>

#include "support/trial.hpp"

namespace throng::test {
namespace {

/// Two people in one 2 m cell, too far apart to feel each other. The second starts after the delay.
Inputs pair_in_a_cell(double delay) {
  return inputs_of(fmt::format(R"(
      geometry.walkable = {}
      exit = [{{ area = {} }}]
      population = [{{ positions_file = 'a.csv', speed = 0.4 }}, {{ positions_file = 'b.csv', speed = 0.4, delay = {} }}])",
                               box(0, 0, 20, 20), box(19, 0, 20, 20), delay),
                   {{"a.csv", "x,y\n10.5,10.3\n"}, {"b.csv", "x,y\n10.5,11.7\n"}});
}

}  // namespace

TEST_CASE("Crowd pressure is density times the variance of velocity", "[pressure]") {
  const Trial one_waits(pair_in_a_cell(30));
  CHECK(one_waits.number("SELECT count(*) FROM pressure_cell") == 1);
  // Half a person per m2, each 0.2 m/s from their mean.
  CHECK(one_waits.number("SELECT peak_pressure FROM pressure_cell") == Approx(0.5 * 0.2 * 0.2).margin(0.001));
  CHECK(one_waits.number("SELECT peak_time FROM pressure_cell") <= 4);
  CHECK(one_waits.number("SELECT peak_density FROM pressure_cell JOIN density_cell USING (x, y, size)") == 0.5);

  CHECK(Trial(pair_in_a_cell(0)).number("SELECT count(*) FROM pressure_cell") == 0);
}

}  // namespace throng::test
