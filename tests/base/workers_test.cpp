#include "base/workers.hpp"

#include <catch2/catch.hpp>
#include <numeric>

namespace throng::test {

TEST_CASE("Background jobs are done in order, however few bytes may wait", "[workers]") {
  const Workers workers(GENERATE(1, 3));
  std::vector<int> done;
  Background background(workers, GENERATE(0, 10, 10'000));
  for (int i = 0; i < 500; ++i) background.post([&done, i] { done.push_back(i); }, 3);
  background.wait();
  std::vector<int> expected(500);
  std::iota(expected.begin(), expected.end(), 0);
  CHECK(done == expected);
}

TEST_CASE("A background job's failure reaches the caller, and stops the later jobs", "[workers]") {
  const Workers workers(GENERATE(1, 3));
  bool went_on = false;
  Background background(workers, 100);
  const auto work = [&] {
    background.post([] { throw std::runtime_error("disk full"); });
    background.post([&] { went_on = true; });
    background.wait();
  };
  CHECK_THROWS_WITH(work(), "disk full");
  CHECK_FALSE(went_on);
}

}  // namespace throng::test
