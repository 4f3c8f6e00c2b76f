#include "report/export.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "base/text.hpp"
#include "report/geojson_writer.hpp"
#include "report/picture.hpp"
#include "report/rows.hpp"

namespace throng {
namespace {

std::string format_for(const ExportRequest& request, Warnings& warnings) {
  if (!request.format.empty()) return request.format;
  const std::string ending = lower_case(std::filesystem::path(request.output).extension().string());
  if (ending == ".geojson" || ending == ".json") return "geojson";
  if (ending == ".png") return "png";
  if (ending == ".txt") return "pedpy";
  if (!ending.empty() && ending != ".csv") {
    warnings.push_back(
        Place{request.output}.says(fmt::format("written as CSV, since no format ends in {}; see --format", ending)));
  }
  return "csv";
}

void write_csv(const Selection& selection, const std::string& what, OutputFile& file) {
  SQLite::Statement columns = selection.statement(what);
  file.write(csv_header(columns));
  selection.for_each(what, false, [&](SQLite::Statement& row) { file.write(csv_row(row)); });
}

void write_pedpy(const StoredRun& run, const Selection& selection, OutputFile& file) {
  file.write(fmt::format("# framerate: {}\n# id frame x/m y/m z/m\n", run.metadata("fps")));
  selection.for_each("tracks", false, [&](SQLite::Statement& row) {
    file.write(fmt::format("{} {} {} {} {}\n", row.getColumn(0).getInt64(), row.getColumn(1).getInt64(),
                           row.getColumn(3).getDouble(), row.getColumn(4).getDouble(),
                           run.has_several_levels() ? row.getColumn(8).getDouble() : 0));
  });
}

/// PedPy and a picture know only x and y, so floors would lie over one another.
void check_one_floor(const StoredRun& run, const std::string& format, Warnings& warnings) {
  constexpr int most_named = 5;
  SQLite::Statement floors(run.database(), "SELECT name FROM level WHERE kind = 'floor'");
  std::vector<std::string> names;
  while (floors.executeStep()) names.push_back(floors.getColumn(0).getString());
  if (names.size() < 2) return;
  const bool are_more = names.size() > most_named;
  names.resize(std::min<std::size_t>(names.size(), most_named));
  const std::string advice =
      fmt::format("choose one with --level: '{}'{}", fmt::join(names, "', '"), are_more ? " and more" : "");
  // The bridges of a map overlap little.
  if (format == "pedpy" && run.metadata("attribution").empty())
    refuse({run.path()}, "PedPy takes one level at a time; {}", advice);
  warnings.push_back("the levels lie over one another here; " + advice);
}

}  // namespace

Warnings export_run(const ExportRequest& request) {
  const StoredRun run(request.database);
  Warnings warnings;
  const std::string format = format_for(request, warnings);
  if ((format == "pedpy" || format == "png") && request.what != "tracks")
    refuse({"--what"}, "{} holds tracks only", format);
  if (format == "png" && request.output.empty()) refuse({"--output"}, "a PNG needs a file name");
  if ((request.what == "tracks" || request.what == "hulls") && run.last_frame() < 0)
    refuse({run.path()}, "this run has recorded no trajectories; try --what outcomes");
  if ((format == "pedpy" || format == "png") && request.levels.empty()) check_one_floor(run, format, warnings);
  ExportRequest filters = request;
  if (format == "png" && request.at < 0) filters.at = std::max(0.0, request.from);
  const Selection selection(run, filters);
  if (format != "png" && request.width != ExportRequest().width) warnings.emplace_back("--width: sizes a PNG only");
  if (format == "png" && request.to != ExportRequest().to)
    warnings.push_back(fmt::format("--to: a PNG shows one moment, here {} s; --at chooses it", selection.from()));
  if (filters.at > selection.from() &&
      filters.at > run.database().execAndGet("SELECT max(t) FROM timeline").getDouble())
    warnings.push_back(fmt::format("{} s is after the last frame, so this is of {} s", filters.at, selection.from()));

  OutputFile file(request.output);
  if (format == "csv") write_csv(selection, request.what, file);
  if (format == "pedpy") write_pedpy(run, selection, file);
  if (format == "png") write_picture(run, selection, request.width, file);
  if (format == "geojson") write_geojson(run, selection, request.what, file, warnings);
  file.complete();
  const bool is_filtered = !request.area.empty() || !request.levels.empty() || request.at >= 0 || request.from > 0 ||
                           request.to != ExportRequest().to;
  if (format != "png" && is_filtered && selection.rows_visited() == 0)
    warnings.emplace_back("no row passes the filters; times are in seconds, and --area is in the run's metres");
  if (format != "geojson" && !run.metadata("attribution").empty())
    warnings.push_back("wherever this is shown, credit: " + run.metadata("attribution"));
  return warnings;
}

}  // namespace throng
