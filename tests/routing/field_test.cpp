#include <catch2/catch.hpp>

#include "routing/travel_field.hpp"
#include "support/ground.hpp"

namespace throng::test {

TEST_CASE("A route does not turn towards a vertex a hair away", "[field]") {
  // A path that runs north. Vertices 3 and 4 lie on its east wall, as where a cell's border meets a bend.
  Mesh mesh{.vertices = {{0, 0}, {1, 0}, {0, 6}, {1, 6}, {1.0002F, 6}, {0, 7}, {1, 7}},
            .triangles = {{{0, 1, 2}}, {{1, 3, 2}}, {{3, 4, 2}}, {{2, 4, 5}}, {{4, 6, 5}}}};
  mesh.triangles_at_vertex = Buckets<std::uint32_t>(mesh.vertices.size(), [&](auto&& add) {
    for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
      for (const std::uint32_t vertex : mesh.triangles[t].corners) add(vertex, t);
    }
  });
  const Ground gapless;
  const std::vector<float> slowness(5, 1);
  const TravelField field = TravelField::solve({.mesh = mesh,
                                                .bottlenecks = gapless.world.routes.bottlenecks(),
                                                .slowness = slowness,
                                                .seeds = {{5, 0, {0, 1}}, {6, 0, {0, 1}}}});
  CHECK(field.direction(mesh, {1, {0.02F, 0.98F, 0}}).y > 0.99);
}

}  // namespace throng::test
