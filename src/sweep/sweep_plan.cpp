#include "sweep/sweep_plan.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "report/rows.hpp"
#include "run/run.hpp"
#include "scenario/reader.hpp"
#include "store/database.hpp"

namespace throng {
namespace {

constexpr std::int64_t most_jobs = 10'000'000;

/// Commas inside brackets or quotes belong to a value, such as a polygon or a distribution.
std::vector<std::string> split_values(std::string_view list, const Place& place) {
  std::vector<std::string> values(1);
  int depth = 0;
  char quote = 0;
  for (const char letter : list) {
    // An apostrophe within a bare word opens nothing.
    const bool opens = letter == '"' || (letter == '\'' && (depth > 0 || trim(values.back()).empty()));
    if (quote == 0 && opens) {
      quote = letter;
    } else if (letter == quote) {
      quote = 0;
    }
    const bool is_quoted = quote != 0;
    if (!is_quoted && std::string_view("([{").find(letter) != std::string_view::npos) ++depth;
    if (!is_quoted && std::string_view(")]}").find(letter) != std::string_view::npos) --depth;
    if (letter == ',' && depth == 0 && !is_quoted) {
      values.emplace_back();
    } else {
      values.back() += letter;
    }
  }
  if (depth != 0 || quote != 0) refuse(place, "a bracket or a quote is not closed");
  for (std::string& value : values) {
    value = std::string(trim(value));
    if (value.empty()) refuse(place, "one of the values is empty");
  }
  return values;
}

}  // namespace

SweepPlan::SweepPlan(Inputs inputs, RunOptions options, const std::vector<std::string>& vary, int seeds)
    : options_(std::move(options)), seeds_(seeds) {
  if (options_.memory > 0)
    refuse({"--memory"}, "a sweep's runs share one process, so it cannot promise memory; use fewer --threads");
  options_.threads = 1;
  Document document(std::move(inputs));
  first_seed_ = static_cast<std::int64_t>(read_simulation_settings(Section(document)).seed);
  scenario_ = document.as_run();
  inputs_ = document.inputs();
  for (const std::string& axis : vary) {
    const Place place{"--vary " + axis};
    const std::size_t equals = axis.find('=');
    if (equals == std::string::npos) refuse(place, "expected section.key=a,b,c");
    const std::string key(trim(axis.substr(0, equals)));
    if (key == "simulation.seed") refuse(place, "seeds are set by --seed and --seeds");
    if (std::any_of(axes_.begin(), axes_.end(), [&](const auto& other) { return other.first == key; }))
      refuse(place, "this key is varied twice");
    for (const std::string& assignment : inputs_.overrides) {
      if (trim(std::string_view(assignment).substr(0, assignment.find('='))) == key)
        warnings_.push_back(Place{"--set " + assignment}.says("has no effect, since --vary sets the same key"));
    }
    const auto count =
        static_cast<std::int64_t>(axes_.emplace_back(key, split_values(axis.substr(equals + 1), place)).second.size());
    if (count * jobs() > most_jobs) refuse(place, "more than the limit of {} runs", most_jobs);
    settings_ *= static_cast<int>(count);
  }
}

std::vector<std::pair<std::string, std::string>> SweepPlan::values(int setting) const {
  std::vector<std::pair<std::string, std::string>> chosen;
  std::size_t block = settings_;
  for (const auto& [key, choices] : axes_) {
    block /= choices.size();
    chosen.emplace_back(key, choices[(setting - 1) / block % choices.size()]);
  }
  return chosen;
}

std::string SweepPlan::label(int setting) const {
  std::vector<std::string> parts;
  for (const auto& [key, value] : values(setting)) parts.push_back(fmt::format("{}={}", key, value));
  return parts.empty() ? "as written" : fmt::format("{}", fmt::join(parts, ", "));
}

std::string SweepPlan::identity() const {
  return dump({{"scenario", scenario_},
               {"vary", axes_},
               {"mode", options_.mode ? name_of(*options_.mode) : ""},
               {"version", THRONG_VERSION}});
}

Inputs SweepPlan::inputs_for(int job) const {
  Inputs inputs = inputs_;
  inputs.overrides.emplace_back("simulation.record_interval=0");
  for (const auto& [key, value] : values(setting_of(job))) inputs.overrides.push_back(fmt::format("{}={}", key, value));
  inputs.overrides.push_back(fmt::format("simulation.seed={}", seed_of(job)));
  return inputs;
}

Warnings SweepPlan::check() const {
  for (int job = 0;; ++job) {
    try {
      Warnings warnings;
      Run::start(inputs_for(job), options_, warnings);
      warnings.insert(warnings.end(), warnings_.begin(), warnings_.end());
      return warnings;
    } catch (const InputError&) {
      if (job + 1 == settings_) throw;
    }
  }
}

std::string SweepPlan::run(int job, const std::function<bool()>& must_stop) const {
  try {
    Warnings warnings;
    const std::unique_ptr<Run> run = Run::start(inputs_for(job), options_, warnings);
    while (!run->is_over()) {
      if (must_stop()) return "";
      run->step();
    }
    auto result = nlohmann::ordered_json::parse(to_json(run->summary()));
    result["warnings"] = warnings;
    return dump(result);
  } catch (const SQLite::Exception& error) {
    return dump({{"error", explain(error)}});
  } catch (const std::exception& error) {
    return dump({{"error", error.what()}});
  }
}

Warnings SweepPlan::warnings_in(const std::string& result) {
  return nlohmann::ordered_json::parse(result).value("warnings", Warnings{});
}

}  // namespace throng
