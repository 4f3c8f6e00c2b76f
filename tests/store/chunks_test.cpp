#include <catch2/catch.hpp>
#include <numeric>

#include "base/random.hpp"
#include "store/chunk_store.hpp"

namespace throng::test {

TEST_CASE("Chunks come back as they were put, and leave no rows behind to pile up", "[chunks]") {
  ChunkStore store(100'000);  // bytes, so that most are on disk
  Random random(2, Stream::slots, 0);
  std::array<Chunk, 20> chunks;
  std::array<std::vector<int>, 20> expected;
  int faults = 0;
  for (int round = 0; round < 3000; ++round) {
    const std::size_t owner = random.below(chunks.size());
    std::vector<int> records;
    store.read(chunks[owner], records);
    store.discard(chunks[owner]);
    faults += records == expected[owner] ? 0 : 1;
    expected[owner].resize(static_cast<std::size_t>(std::pow(6000, random.uniform(0, 1))) - 1);
    std::iota(expected[owner].begin(), expected[owner].end(), round);
    chunks[owner] = store.put(expected[owner], 0);
  }
  CHECK(faults == 0);
  CHECK(store.rows() < 150);
}

}  // namespace throng::test
