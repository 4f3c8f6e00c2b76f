#include "support/trial.hpp"

#include <cstdlib>

#include "store/database.hpp"

namespace throng::test {
namespace {

std::int64_t find_count(const std::vector<std::pair<std::string, std::int64_t>>& counts, const std::string& name) {
  return std::map<std::string, std::int64_t>(counts.begin(), counts.end()).at(name);
}

}  // namespace

Inputs inputs_of(const std::string& toml, Files files) {
  files["test.toml"] = toml;
  return {"test.toml", {}, std::move(files)};
}

Inputs example(const std::string& name, std::vector<std::string> overrides) {
  return {fmt::format("{}/{}.toml", THRONG_SCENARIOS, name), std::move(overrides)};
}

std::string box(double west, double south, double east, double north) {
  return fmt::format("\"POLYGON (({0} {1}, {2} {1}, {2} {3}, {0} {3}, {0} {1}))\"", west, south, east, north);
}

std::string refusal(const Inputs& inputs, const RunOptions& options) {
  try {
    Warnings warnings;
    Run::start(inputs, options, warnings);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

Trial::Trial(const Inputs& inputs, RunOptions options, int cycles_between_resumes) {
  std::string folder = (std::filesystem::temp_directory_path() / "throng-test-XXXXXX").string();
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  folder_ = folder;
  options.output = folder + "/run.db";
  std::unique_ptr<Run> run = Run::start(inputs, options, warnings);
  for (int cycles = 1; !run->is_over(); ++cycles) {
    run->step();
    if (cycles_between_resumes == 0 || cycles < cycles_between_resumes || !run->checkpoint()) continue;
    for (int lost = 0; lost < 3 && !run->is_over(); ++lost) run->step();
    run.reset();
    run = Run::resume(options, warnings);
    cycles = 0;
  }
  run->finish();
  summary = run->summary();
  database_ = open_to_read(options.output);
}

Trial::~Trial() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

double Trial::number(const std::string& sql) const {
  const SQLite::Column value = database_->execAndGet(sql);
  return value.isNull() ? NAN : value.getDouble();
}

std::string Trial::rows(const std::string& sql) const {
  std::string text;
  SQLite::Statement query(*database_, sql);
  while (query.executeStep()) {
    for (int i = 0; i < query.getColumnCount(); ++i)
      text += query.getColumn(i).getString() + (i + 1 < query.getColumnCount() ? "|" : "\n");
  }
  return text;
}

std::size_t Trial::fingerprint() const {
  std::string all = rows(
      "SELECT frame, count(*), sum(CAST(round(x * 1000) AS INTEGER) * civilian_id), sum(CAST(round(y * 1000) AS "
      "INTEGER) * civilian_id), "
      "sum(unicode(state) * civilian_id), sum(crowd_id) FROM trajectory GROUP BY frame");
  for (const char* table : {"outcome", "timeline", "event", "crowd_event", "density_cell", "jam", "line_flow"})
    all += rows(fmt::format("SELECT * FROM {}", table));
  return std::hash<std::string>()(all);
}

std::int64_t Trial::at_exit(const std::string& name) const { return find_count(summary.exits, name); }

std::int64_t Trial::crowd_steps(const std::string& name) const { return find_count(summary.crowd_steps, name); }

}  // namespace throng::test
