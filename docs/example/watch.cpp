// Steps a scenario, and says every ten seconds how many people are left.
#include <exception>
#include <iostream>
#include <throng/throng.hpp>

int main(int argc, char** argv) try {
  if (argc != 2) {
    std::cerr << "usage: watch SCENARIO\n";
    return 2;
  }
  throng::Simulation simulation(argv[1]);
  for (double next = 10; simulation.step();) {
    if (simulation.time() < next) continue;
    std::cout << simulation.time() << " s: " << simulation.positions().size() << " inside\n";
    next += 10;
  }
  const throng::Results results = simulation.results();
  std::cout << results.evacuated << " evacuated, the last at " << results.last_out.value_or(0) << " s\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
