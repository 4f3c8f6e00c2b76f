#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "run/run.hpp"

namespace SQLite {
class Database;
}

namespace throng::test {

using Files = std::map<std::string, std::string>;

/// A scenario given as text, under the name test.toml.
Inputs inputs_of(const std::string& toml, Files files = {});
/// One of the project's own scenarios.
Inputs example(const std::string& name, std::vector<std::string> overrides = {});
/// A rectangle, as quoted WKT.
std::string box(double west, double south, double east, double north);
/// The message with which the input is refused, or "".
std::string refusal(const Inputs& inputs, const RunOptions& options = {});

/// A finished run in a temporary file.
class Trial {
 public:
  /// If `cycles_between_resumes` is above 0, the run is checkpointed, stepped on, dropped and resumed that often.
  explicit Trial(const Inputs& inputs, RunOptions options = {.mode = Mode::micro, .threads = 1},
                 int cycles_between_resumes = 0);
  Trial(const Inputs& inputs, Mode mode) : Trial(inputs, {.mode = mode, .threads = 1}) {}
  ~Trial();
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;

  std::string path() const { return (folder_ / "run.db").string(); }
  double number(const std::string& sql) const;
  /// Every value of every row.
  std::string rows(const std::string& sql) const;
  /// A hash of the outcomes, trajectories, events and measures.
  std::size_t fingerprint() const;
  std::int64_t at_exit(const std::string& name) const;
  std::int64_t crowd_steps(const std::string& name) const;

  Summary summary;
  Warnings warnings;

 private:
  std::filesystem::path folder_;
  std::unique_ptr<SQLite::Database> database_;
};

}  // namespace throng::test
