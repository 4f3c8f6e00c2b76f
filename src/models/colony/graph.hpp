#pragma once

#include <string>
#include <vector>

#include "base/vec2.hpp"
#include "scenario/section.hpp"

namespace throng {

/// The weighted, undirected graph of Crespi and Pavone's model.
struct Graph {
  struct Link {
    int from;
    int to;
    double weight;
  };

  std::vector<std::string> names;
  /// For drawing only.
  std::vector<Point> positions;
  std::vector<Link> links;
  int entrance = 0;
  int exit = 0;
};

/// The paper's random grid, or the edge list that [colony] names.
Graph read_graph(Document& document, const Section& colony, std::uint64_t seed);

}  // namespace throng
