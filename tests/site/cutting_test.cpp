#include "site/cutting.hpp"

#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "geometry/overlay.hpp"

namespace throng::test {

TEST_CASE("Quick cuts and triangles cover what GEOS would", "[cutting]") {
  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    Random random(seed, Stream::slots, 0);
    const int corners = 5 + static_cast<int>(seed % 12);
    Polygon star(1);
    for (int i = 0; i < corners; ++i) star[0].push_back(turned(Point{random.uniform(1, 5), 0}, 6.283 * i / corners));
    if (seed % 3 == 0) star.push_back({{-0.3, -0.3}, {0, 0.3}, {0.3, -0.3}});
    CAPTURE(seed);

    const double at = seed % 5 == 0 ? star[0][1].x : random.uniform(-3, 3);
    CHECK(area(part_beside({star}, {true, at, true})) ==
          Approx(area(intersect({star}, rectangle({{-9, -9}, {at, 9}})))).margin(1e-9));
    CHECK(area(part_beside({star}, {false, at, false})) ==
          Approx(area(intersect({star}, rectangle({{-9, at}, {9, 9}})))).margin(1e-9));

    double covered = 0;
    for (const auto& [a, b, c] : triangulate_small(star)) covered += std::abs(cross(b - a, c - a)) / 2;
    CHECK(covered == Approx(area(star)));
  }
}

}  // namespace throng::test
