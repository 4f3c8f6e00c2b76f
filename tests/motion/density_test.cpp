#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "motion/density_grid.hpp"
#include "motion/wall_allowance.hpp"
#include "support/ground.hpp"

namespace throng::test {

TEST_CASE("Even people give an even density, across tiles and up to walls", "[density]") {
  const Ground ground;
  std::vector<Parcel> parcels;
  for (int row = 0; row < 125; ++row) {
    for (int column = 0; column < 250; ++column)
      parcels.push_back({ground.at(0.8 * column + 0.4, 0.8 * row + 0.4), 2 * 0.64F});
  }
  DensityGrid grid;
  WallAllowance walls(ground.world.site, ground.world.scenario.ground);
  grid.reset({ground.at(0, 0), ground.at(200, 100)});
  grid.draw({}, parcels);
  grid.allow_for(walls);
  Box2 range;
  for (const Parcel& parcel : parcels)
    range.include({grid.at(parcel.place).density, length(grid.at(parcel.place).gradient)});
  CHECK(range.min.x > 1.9);
  CHECK(range.max.x < 2.1);
  CHECK(range.max.y < 0.4);  // the ground's share is sampled, so a wall leaves a slight slope
}

TEST_CASE("Patches that are drawn apart add up to the one drawn whole", "[density]") {
  Random random(4, Stream::slots, 0);
  const auto anywhere = [&] { return to_vec2({random.uniform(40, 50), random.uniform(40, 50)}); };
  DensityGrid whole;
  DensityGrid sum;
  whole.reset({{30, 30}, {60, 60}});
  sum.reset({{43, 43}, {60, 60}});
  for (int i = 0; i < 50; ++i) {
    const std::array parcels{Parcel{anywhere(), 1}};
    DensityGrid patch;
    patch.reset({parcels[0].place, parcels[0].place});
    patch.draw({}, parcels);
    whole.draw({}, parcels);
    sum.add(patch);
  }
  float most_felt = 0;
  float most_error = 0;
  for (int i = 0; i < 500; ++i) {
    const Vec2 p = anywhere() + Vec2{3, 3};
    most_felt = std::max(most_felt, sum.at(p).density);
    most_error = std::max(most_error, std::abs(sum.at(p).density - whole.at(p).density));
  }
  CHECK(most_felt > 0.4);
  CHECK(most_error < 1e-5);
}

}  // namespace throng::test
