#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "measure/measures.hpp"
#include "models/colony/colony.hpp"
#include "models/lattice/lattice.hpp"
#include "run/budget.hpp"
#include "run/preparation.hpp"
#include "run/run.hpp"
#include "scenario/reader.hpp"

namespace throng::cli {
namespace {

using Json = nlohmann::ordered_json;

Json check_colony(Document& document) {
  const Colony colony(document, read_simulation_settings(Section(document)).seed);
  return {{"civilians", colony.agents().size()},
          {"vertices", colony.graph().names.size()},
          {"edges", colony.graph().links.size()},
          {"time_limit", colony.time_limit()}};
}

Json check_evacuation(Document& document, const RunOptions& options, Mode mode) {
  const Preparation ready(document, options.threads, mode, options.memory);
  const Scenario& scenario = ready.world.scenario;
  std::int64_t fixed = ready.bytes() + Measures(ready.world, ready.people()).bytes();
  if (is_lattice(mode)) fixed += Lattice(ready.world, ready.people(), document.warnings()).bytes();
  plan_budget({mode, ready.people(), fixed, ready.world.site.ground_area()}, options.memory, peak_rss_bytes());

  const Point size = bounds(scenario.ground).size();
  Json facts{{"civilians", ready.people()},
             {"ground_m2", tidy(ready.world.site.ground_area())},
             {"width_m", tidy(size.x)},
             {"height_m", tidy(size.y)},
             {"coordinate_system", scenario.crs.empty() ? "local metres" : scenario.crs},
             {"max_time", scenario.simulation.max_time}};
  for (const Gate& exit : scenario.exits) facts["exits"].push_back(exit.name);
  for (std::size_t i = 0; i < scenario.populations.size(); ++i) {
    facts["populations"].push_back(
        {{"name", scenario.populations[i].name}, {"count", ready.placement.count(i) + ready.arrivals.count(i)}});
  }
  if (!scenario.buildings.empty()) facts["buildings"] = scenario.buildings.size();
  if (scenario.is_from_osm) facts["attribution"] = attribution(scenario);
  return facts;
}

std::string plain(const Json& value) {
  constexpr std::size_t most_listed = 12;
  if (value.is_string()) return value.get<std::string>();
  if (value.is_object()) return fmt::format("{} ({})", plain(value["name"]), plain(value["count"]));
  if (!value.is_array()) return value.dump();
  std::string list;
  for (std::size_t i = 0; i < std::min(value.size(), most_listed); ++i) list += (i > 0 ? ", " : "") + plain(value[i]);
  return value.size() > most_listed ? fmt::format("{} and {} more", list, value.size() - most_listed) : list;
}

}  // namespace

int check(const ScenarioArguments& arguments, bool json) {
  const RunOptions options = arguments.options();
  Document document(arguments.inputs());
  const Mode mode = mode_for(document, options);
  const Json facts = mode == Mode::colony ? check_colony(document) : check_evacuation(document, options, mode);
  print_warnings(document.warnings());
  if (json) {
    fmt::print("{}\n", facts.dump(-1, ' ', false, Json::error_handler_t::replace));
    return 0;
  }
  fmt::print("The scenario is valid.\n");
  for (const auto& [name, value] : facts.items()) fmt::print("  {:<18} {}\n", name, plain(value));
  return 0;
}

}  // namespace throng::cli
