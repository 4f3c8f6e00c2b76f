#include "models/colony/graph.hpp"

#include <map>
#include <numeric>
#include <set>

#include "base/csv.hpp"
#include "base/random.hpp"
#include "base/tally.hpp"

namespace throng {
namespace {

class Components {
 public:
  explicit Components(std::size_t vertices) : parent_(vertices) { std::iota(parent_.begin(), parent_.end(), 0); }

  int root(int vertex) {
    while (parent_[vertex] != vertex) vertex = parent_[vertex] = parent_[parent_[vertex]];
    return vertex;
  }
  /// False if they were joined already.
  bool join(const Graph::Link& link) {
    const int to = root(link.to);
    return std::exchange(parent_[root(link.from)], to) != to;
  }

 private:
  std::vector<int> parent_;
};

/// A random spanning tree over a grid's eight-way neighbours, and then random links up to the number asked for.
Graph random_grid(const Section& colony, std::uint64_t seed) {
  const int side = static_cast<int>(colony.integer("grid", {2, 1000}, 15));
  Random random(seed, Stream::graph, 0);
  Graph graph{.exit = side * side - 1};
  std::vector<Graph::Link> possible;
  for (int vertex = 0; vertex < side * side; ++vertex) {
    const int x = vertex % side;
    const int y = vertex / side;
    graph.names.push_back(std::to_string(vertex + 1));
    graph.positions.push_back({static_cast<double>(x), static_cast<double>(y)});
    for (const auto& [dx, dy] : {std::pair{1, 0}, {0, 1}, {1, 1}, {-1, 1}}) {
      if (x + dx >= 0 && x + dx < side && y + dy < side)
        possible.push_back({vertex, vertex + dy * side + dx, random.uniform()});
    }
  }
  const auto most = static_cast<double>(possible.size());
  const auto wanted =
      static_cast<std::size_t>(colony.integer("edges", {side * side - 1.0, most}, std::llround(most * 501 / 812)));
  random.shuffle(possible);
  Components components(graph.names.size());
  std::vector<Graph::Link> spare;
  for (const Graph::Link& link : possible) (components.join(link) ? graph.links : spare).push_back(link);
  random.shuffle(spare);
  spare.resize(wanted - graph.links.size());
  graph.links.insert(graph.links.end(), spare.begin(), spare.end());
  return graph;
}

/// A name typed two ways makes two vertices. It shows as a vertex at the end of a single edge.
void warn_of_dead_ends(const Graph& graph, const Place& file, Warnings& warnings) {
  std::vector<int> degree(graph.names.size());
  for (const Graph::Link& link : graph.links) {
    ++degree[link.from];
    ++degree[link.to];
  }
  degree[graph.entrance] = degree[graph.exit] = 0;
  const auto first = std::find(degree.begin(), degree.end(), 1);
  if (first == degree.end()) return;
  warnings.push_back(file.says(fmt::format("{} vertices are dead ends, such as '{}'; names must match exactly",
                                           std::count(first, degree.end(), 1), graph.names[first - degree.begin()])));
}

Graph edge_list(Document& document, const Section& colony) {
  const std::string path = document.resolve(colony.text("edges_file"));
  const CsvTable table(document.text(path, colony.place("edges_file")), path, {{"source"}, {"target"}, {"weight"}},
                       document.warnings());
  Graph graph;
  std::map<std::string, int> indices;
  const auto vertex = [&](const std::string& name) {
    const auto [entry, is_new] = indices.emplace(name, static_cast<int>(indices.size()));
    if (is_new) graph.names.push_back(name);
    return entry->second;
  };
  std::set<std::pair<int, int>> joined;
  Tally repeated;
  for (const CsvTable::Row& row : table.rows()) {
    const Graph::Link link{vertex(table.text(row, "source")), vertex(table.text(row, "target")),
                           table.number(row, "weight")};
    if (link.weight < 1e-9 || link.weight > 1e9)
      refuse(table.place(row), "the weight must be from 1e-9 to 1e9, not {}", link.weight);
    if (link.from == link.to) refuse(table.place(row), "an edge needs two different vertices");
    if (!joined.insert(std::minmax(link.from, link.to)).second) repeated.add(fmt::format("line {}", row.line));
    graph.links.push_back(link);
  }
  graph.entrance = index_of_word(colony.text("entrance"), graph.names, "vertex", colony.place("entrance"));
  graph.exit = index_of_word(colony.text("exit"), graph.names, "vertex", colony.place("exit"));
  Components components(graph.names.size());
  for (const Graph::Link& link : graph.links) components.join(link);
  if (graph.entrance == graph.exit || components.root(graph.entrance) != components.root(graph.exit))
    refuse(colony.place("exit"), "no path leads from the entrance to the exit");
  warn_of_dead_ends(graph, {path}, document.warnings());
  repeated.warn(document.warnings(), {path}, "edges go both ways, so these run beside an earlier one");
  Tally cut_off;
  for (int i = 0; i < std::ssize(graph.names); ++i) {
    if (components.root(i) != components.root(graph.entrance)) cut_off.add(fmt::format("'{}'", graph.names[i]));
  }
  cut_off.warn(document.warnings(), {path}, "vertices that no path joins to the entrance");
  const auto count = static_cast<double>(graph.names.size());
  for (std::size_t i = 0; i < graph.names.size(); ++i)
    graph.positions.push_back(turned(Point{1, 0}, 2 * std::numbers::pi * static_cast<double>(i) / count));
  return graph;
}

}  // namespace

Graph read_graph(Document& document, const Section& colony, std::uint64_t seed) {
  for (const char* key : {"grid", "edges"}) colony.one_of({"edges_file", key}, false);
  if (colony.has("edges_file")) return edge_list(document, colony);
  if (colony.has("entrance") || colony.has("exit"))
    refuse(colony.place(), "'entrance' and 'exit' go with 'edges_file'; on the grid they are opposite corners");
  return random_grid(colony, seed);
}

}  // namespace throng
