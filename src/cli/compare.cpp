#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "base/resources.hpp"
#include "cli/commands.hpp"
#include "report/comparison.hpp"
#include "report/report.hpp"
#include "report/table_printer.hpp"
#include "scenario/section.hpp"

namespace throng::cli {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

/// The folder to keep the runs in, or else one that is removed afterwards.
class Folder {
 public:
  explicit Folder(const std::string& kept)
      : is_kept_(!kept.empty()), path_(is_kept_ ? kept : (fs::temp_directory_path() / "throng-XXXXXX").string()) {
    std::error_code error;
    if (is_kept_) fs::create_directories(path_, error);
    if (error || (!is_kept_ && mkdtemp(path_.data()) == nullptr)) refuse({path_}, "cannot make this folder");
  }
  ~Folder() {
    if (std::error_code ignored; !is_kept_) fs::remove_all(path_, ignored);
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::string file(const std::string& name) const { return (fs::path(path_) / name).string(); }

 private:
  bool is_kept_;
  std::string path_;
};

/// Runs this program again, so that each mode's time and peak memory are its own. Returns its exit status.
int run_apart(std::vector<std::string> words, std::string& output) {
  std::array<int, 2> pipe_ends{};
  if (pipe(pipe_ends.data()) != 0) throw std::runtime_error("cannot make a pipe");
  std::vector<char*> argv(words.size() + 1);
  std::transform(words.begin(), words.end(), argv.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, pipe_ends[1], STDOUT_FILENO);
  pid_t child = 0;
  const int failure =
      posix_spawn(&child, fs::read_symlink("/proc/self/exe").c_str(), &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(pipe_ends[1]);
  std::array<char, 4096> buffer{};
  for (ssize_t size = 0; (size = read(pipe_ends[0], buffer.data(), buffer.size())) > 0;)
    output.append(buffer.data(), size);
  close(pipe_ends[0]);
  int status = 0;
  if (failure != 0 || waitpid(child, &status, 0) != child || !WIFEXITED(status))
    throw std::runtime_error("a run did not end normally");
  return WEXITSTATUS(status);
}

std::vector<std::string> run_command(const CompareArguments& arguments, const std::string& mode,
                                     const std::string& database) {
  const ScenarioArguments& scenario = arguments.scenario;
  std::vector<std::string> words{"throng", "run", "--json", "--mode", mode, "--output", database};
  for (const std::string& assignment : scenario.inputs().overrides) words.insert(words.end(), {"--set", assignment});
  if (scenario.threads > 0) words.insert(words.end(), {"--threads", std::to_string(scenario.threads)});
  if (!scenario.memory.empty()) words.insert(words.end(), {"--memory", scenario.memory});
  if (arguments.force) words.emplace_back("--force");
  words.push_back(scenario.file);
  return words;
}

void print_table(const Json& runs) {
  TablePrinter table({"mode", "evacuated", "injured", "inside", "T50", "T90", "last out", "person", "person, 90%",
                      "peak density", "awake", "wall s", "CPU s", "speed-up", "in CPU", "memory", "file"});
  const Json& first = runs[0];
  for (const Json& run : runs) {
    const auto time = [&](const char* key) -> std::string {
      if (run[key].is_null()) return "-";
      if (&run == &first || first[key].is_null() || first[key] == 0)
        return fmt::format("{:.1f}", run[key].get<double>());
      return fmt::format("{:.1f} ({:+.1f}%)", run[key].get<double>(),
                         100 * (run[key].get<double>() / first[key].get<double>() - 1));
    };
    const auto share = [&](const char* key, const char* form) -> std::string {
      return run[key].is_null() ? "-" : fmt::format(fmt::runtime(form), 100 * run[key].get<double>());
    };
    const auto gain = [&](const char* key) {
      return fmt::format("{:.2f}", first[key].get<double>() / run[key].get<double>());
    };
    table.add({run["mode"], run["evacuated"].dump(), run["injured"].dump(), run["inside"].dump(), time("t50"),
               time("t90"), time("last_out"), share("person_error_median", "{:.1f}%"),
               share("person_error_p90", "{:.1f}%"), share("peak_density_error", "{:+.1f}%"),
               share("awake_share", "{:.1f}%"), fmt::format("{:.2f}", run["wall_s"].get<double>()),
               fmt::format("{:.2f}", run["cpu_s"].get<double>()), gain("wall_s"), gain("cpu_s"),
               format_bytes(run["peak_rss_bytes"]), format_bytes(run["file_bytes"])});
  }
  table.finish();
  if (first.contains("attribution")) fmt::print("{}\n", first["attribution"].get<std::string>());
}

}  // namespace

int compare(const CompareArguments& arguments) {
  for (const std::string& mode : arguments.modes) {
    index_of_word(mode, mode_names(), "mode", {"--modes"});
    if (std::count(arguments.modes.begin(), arguments.modes.end(), mode) > 1)
      refuse({"--modes"}, "'{}' is listed twice", mode);
  }
  const Folder folder(arguments.keep);
  Json runs = Json::array();
  std::vector<std::string> databases;
  for (const std::string& mode : arguments.modes) {
    databases.push_back(folder.file(mode + ".db"));
    std::string summary;
    if (const int status = run_apart(run_command(arguments, mode, databases.back()), summary); status != 0)
      return status;
    runs.push_back(Json::parse(summary));
    runs.back()["file_bytes"] = fs::file_size(databases.back());
    add_errors(runs.back(), databases[0], databases.back());
  }
  if (arguments.json) {
    fmt::print("{}\n", runs.dump());
  } else {
    print_table(runs);
  }
  if (!arguments.report.empty()) write_report(databases, {}, arguments.report);
  return 0;
}

}  // namespace throng::cli
