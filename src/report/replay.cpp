#include "report/replay.hpp"

#include <fmt/format.h>

#include <boost/beast/core/detail/base64.hpp>

namespace throng {
namespace {

using Json = nlohmann::ordered_json;

// Together these keep a page near 20 MB.
constexpr double most_frames = 300;
constexpr double most_positions = 2e6;
constexpr double most_hulls = 8e4;
constexpr std::uint16_t top_of_scale = 0xFFFF;

int stride_for(double count, double most) { return std::max(1, static_cast<int>(std::ceil(count / most))); }

template <class Number>
std::string base64(const std::vector<Number>& numbers) {
  namespace codec = boost::beast::detail::base64;
  std::string text(codec::encoded_size(numbers.size() * sizeof(Number)), '\0');
  codec::encode(text.data(), numbers.data(), numbers.size() * sizeof(Number));
  return text;
}

void add_position(std::vector<std::uint16_t>& packed, const Box& box, Point p) {
  for (const double offset : {p.x - box.min.x, p.y - box.min.y})
    packed.push_back(std::lround(std::clamp(offset / box.longer_side(), 0.0, 1.0) * top_of_scale));
}

Json pack_people(const StoredRun& run, const Box& box, int frame_stride, int civilian_stride,
                 const std::vector<std::int64_t>& kept) {
  struct Sample {
    Point position;
    std::uint8_t state;
    std::uint16_t level;
  };
  const bool has_levels = run.has_several_levels();
  std::map<std::int64_t, std::map<int, Sample>> people;
  for (const std::string& who : {fmt::format("(civilian_id - 1) % {} = 0", civilian_stride),
                                 fmt::format("civilian_id IN ({})", fmt::join(kept, ","))}) {
    SQLite::Statement rows(
        run.database(), fmt::format("SELECT civilian_id, frame, x, y, state{} WHERE {} AND frame % {} = 0",
                                    has_levels ? ", level FROM trajectory_3d" : " FROM trajectory", who, frame_stride));
    while (rows.executeStep()) {
      const std::string_view state = rows.getColumn(4).getText();
      people[rows.getColumn(0).getInt64()][rows.getColumn(1).getInt() / frame_stride] = {
          {rows.getColumn(2).getDouble(), rows.getColumn(3).getDouble()},
          static_cast<std::uint8_t>(state == "free"       ? 0
                                    : state == "boundary" ? 1
                                                          : 2),
          static_cast<std::uint16_t>(has_levels ? run.level_number(rows.getColumn(5).getText()) : 0)};
    }
  }
  Json list = Json::array();
  std::vector<std::uint16_t> positions;
  std::vector<std::uint8_t> states;
  std::vector<std::uint16_t> levels;
  SQLite::Statement outcome(run.database(), "SELECT status, exit, time FROM outcome WHERE civilian_id = ?");
  for (const auto& [id, steps] : people) {
    outcome.bind(1, id);
    outcome.executeStep();
    list.push_back({id, steps.begin()->first, steps.size(), outcome.getColumn(0).getString(),
                    outcome.getColumn(1).getString(), outcome.getColumn(2).getDouble()});
    outcome.reset();
    for (const auto& [step, sample] : steps) {
      add_position(positions, box, sample.position);
      states.push_back(sample.state);
      if (has_levels) levels.push_back(sample.level);
    }
  }
  return {{"people", list}, {"positions", base64(positions)}, {"states", base64(states)}, {"levels", base64(levels)}};
}

/// For each step, a run of hulls, each its level, a count of corners and then the corners.
Json pack_hulls(const StoredRun& run, const Box& box, int frame_stride, int crowd_stride) {
  Json steps = Json::array();
  SQLite::Statement rows(
      run.database(),
      fmt::format("SELECT hull, level FROM crowd_history_3d WHERE frame = ? AND crowd_id % {} = 0", crowd_stride));
  for (int frame = 0, last = run.last_frame(); frame <= last; frame += frame_stride) {
    std::vector<std::uint16_t> packed;
    rows.bind(1, frame);
    while (rows.executeStep()) {
      Path corners = hull_corners(rows.getColumn(0).getString());
      corners.pop_back();
      packed.push_back(run.level_number(rows.getColumn(1).getText()));
      packed.push_back(corners.size());
      for (const Point corner : corners) add_position(packed, box, corner);
    }
    rows.reset();
    steps.push_back(base64(packed));
  }
  return steps;
}

/// By the level of each car, its height at each step.
Json pack_lifts(const StoredRun& run, int frame_stride) {
  Json lifts = Json::object();
  SQLite::Statement rows(
      run.database(), fmt::format("SELECT lift, z FROM lift_track WHERE frame % {} = 0 ORDER BY frame", frame_stride));
  while (rows.executeStep())
    lifts[std::to_string(run.level_number(rows.getColumn(0).getText()))].push_back(rows.getColumn(1).getDouble());
  return lifts;
}

}  // namespace

Json pack_replay(const StoredRun& run, const Box& box, const std::vector<std::int64_t>& kept, double share) {
  if (run.last_frame() < 0) return nullptr;
  const int frame_stride = stride_for(run.last_frame() + 1, most_frames);
  const auto total = [&](const char* column) {
    return run.database()
        .execAndGet(fmt::format("SELECT total({}) FROM timeline WHERE frame % {} = 0", column, frame_stride))
        .getDouble();
  };
  const int civilian_stride = stride_for(total("inside + injured"), most_positions * share);
  const int crowd_stride = stride_for(total("crowds"), most_hulls * share);
  Json replay = pack_people(run, box, frame_stride, civilian_stride, kept);
  replay["hulls"] = pack_hulls(run, box, frame_stride, crowd_stride);
  replay["lifts"] = pack_lifts(run, frame_stride);
  replay["steps"] = run.last_frame() / frame_stride + 1;
  replay["stepSeconds"] = frame_stride * std::stod(run.metadata("record_interval"));
  replay["unit"] = box.longer_side() / top_of_scale;
  replay["frameStride"] = frame_stride;
  replay["civilianStride"] = civilian_stride;
  replay["crowdStride"] = crowd_stride;
  return replay;
}

}  // namespace throng
