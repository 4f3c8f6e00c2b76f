#include <catch2/catch.hpp>
#include <numeric>

#include "base/random.hpp"
#include "base/vec2.hpp"
#include "store/database.hpp"
#include "store/run_file.hpp"

namespace throng::test {

TEST_CASE("Chunks come back as they were put, and leave no rows behind to pile up", "[chunks]") {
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
