// The marching front and the chunk store, against plain containers.
#include <catch2/catch.hpp>
#include <numeric>
#include <set>

#include "base/random.hpp"
#include "base/vec2.hpp"
#include "routing/front.hpp"
#include "store/database.hpp"
#include "store/run_file.hpp"

namespace throng::test {

TEST_CASE("A front gives its arrivals back in order, however far apart", "[containers]") {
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

TEST_CASE("Chunks come back as they were put, and leave no rows behind to pile up", "[containers]") {
  RunFile file("", false, {});
  Random random(2, Stream::slots, 0);
  std::array<std::vector<Chunk>, 20> chunks;
  std::array<std::vector<int>, 20> expected;
  int faults = 0;
  for (int round = 0; round < 3000; ++round) {
    const std::size_t owner = random.below(chunks.size());
    std::vector<int> records;
    file.chunks().take(chunks[owner], records);
    faults += records == expected[owner] ? 0 : 1;
    expected[owner].resize(static_cast<std::size_t>(std::pow(6000, random.uniform(0, 1))) - 1);
    std::iota(expected[owner].begin(), expected[owner].end(), round);
    chunks[owner].push_back(file.chunks().put(expected[owner]));
    if (round % 500 == 0) file.commit();
  }
  file.commit();
  CHECK(faults == 0);
  CHECK(file.database().execAndGet("SELECT count(*) FROM chunk").getInt() < 150);
}

}  // namespace throng::test
