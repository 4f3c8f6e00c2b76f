#include <catch2/catch.hpp>
#include <set>

#include "base/random.hpp"
#include "base/vec2.hpp"
#include "routing/front.hpp"

namespace throng::test {

TEST_CASE("A front gives its arrivals back in order, however far apart", "[front]") {
  const double longest_step = GENERATE(0.05, 5.0, 300.0, 1e6);  // s
  Random random(1, Stream::slots, 0);
  const auto is_wanted = [](Front::Arrival) { return true; };
  Front front;
  std::set<std::pair<float, std::uint32_t>> expected{{0, 0}};
  front.push({0, 0});
  std::uint32_t pushed = 1;
  int faults = 0;
  for (front.gather(is_wanted); !front.is_empty(); front.gather(is_wanted)) {
    const auto [vertex, time] = front.pop();
    faults += std::pair(time, vertex) == expected.extract(expected.begin()).value() ? 0 : 1;
    for (int k = 0; k < 2 && pushed < 5000; ++k) {
      const auto later = static_cast<float>(time + longest_step * square(random.uniform(0, 1)));
      expected.emplace(later, pushed);
      front.push({pushed++, later});
    }
  }
  CHECK(faults == 0);
  CHECK(expected.empty());
}

}  // namespace throng::test
