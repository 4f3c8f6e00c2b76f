#include "run/budget.hpp"

#include "base/error.hpp"
#include "base/resources.hpp"
#include "crowd/rules.hpp"
#include "store/journal.hpp"

namespace throng {
namespace {

/// The program and its libraries, buffers for updates, and SQLite's statements and log index.
constexpr double program_bytes = 40 * mebibyte;
/// Each of the two caches, the rows that wait, and the second cache that building an index takes.
constexpr std::int64_t least_buffer = 4 * mebibyte;
/// A walker, its copy while being reordered, and its columns and sort keys.
constexpr double per_micro_walker = 380;
/// In a region, which has columns only while it moves: the walker, room to grow, and its share of the halo.
constexpr double per_walker = 210;
constexpr double per_lattice_agent = 96;
/// The regions that are being worked on, and those who are being placed.
constexpr double working_walkers = 60'000;
/// The regions' density grids, for each m2 that crowds can cover.
constexpr double per_crowded_area = 3;
constexpr int fewest_row_frames = 4;

/// A trail, and the row that it becomes.
double bytes_of_history(const Scenario& scenario, int row_frames) {
  return scenario.simulation.record_interval > 0 ? 64 + 6.0 * row_frames : 0;
}

/// What everyone takes in crowds of the least density, in free walkers. Crowds are larger on open ground.
double weight_of_all(const MemoryNeeds& needs) {
  constexpr double near_edge = 60;  // m
  const double open_share = std::max(0.0, 1 - 2 * near_edge / mean_width(needs.scenario.ground));
  const auto weight_of_one = [](double size) {
    const double people = 2 * square(size);
    return static_cast<double>(weight_of_crowd(static_cast<std::size_t>(people))) / people;
  };
  const Tolerance tolerance(needs.scenario.model);
  return static_cast<double>(needs.people) * (open_share * weight_of_one(tolerance.crowd_size_at(near_edge)) +
                                              (1 - open_share) * weight_of_one(tolerance.crowd_size));
}

}  // namespace

void Gauge::read(std::size_t awake) {
  const std::int64_t resident = promised_ > 0 ? resident_bytes() : 0;
  if (resident <= mark_) return;
  most_awake_ = std::min(most_awake_, awake) / 8 * 7;
  mark_ = resident + (promised_ - resident) / 8;
}

Budget plan_budget(const MemoryNeeds& needs, std::int64_t promised, std::int64_t peak_of_set_up) {
  const Scenario& scenario = needs.scenario;
  const auto people = static_cast<double>(needs.people);
  const bool can_page = needs.mode == Mode::paged || needs.mode == Mode::macro_micro;
  double fixed = program_bytes + static_cast<double>(needs.fixed_bytes);
  double in_memory = can_page ? 0 : people;
  if (can_page) fixed += std::min(people, working_walkers) * per_micro_walker;
  if (needs.mode == Mode::macro_micro) {
    fixed += per_crowded_area * std::min(2 * area(scenario.ground), people);
    in_memory = weight_of_all(needs);
  }
  const auto bytes_of_one = [&](int row_frames) {
    return bytes_of_history(scenario, row_frames) + (can_page                 ? per_walker
                                                     : is_lattice(needs.mode) ? per_lattice_agent
                                                                              : per_micro_walker);
  };
  const std::int64_t least = std::llround(fixed + in_memory * bytes_of_one(fewest_row_frames)) + 4 * least_buffer;

  const std::int64_t limit = promised > 0 ? promised : physical_memory_bytes();
  const std::int64_t needed = std::max(least, peak_of_set_up);
  if (needed > limit) {
    refuse({promised > 0 ? "--memory" : "this machine's memory"}, "{} is too little: {} needs {}{} for this scenario{}",
           format_bytes(limit), name_of(needs.mode), needs.is_estimate ? "more than " : "",
           format_bytes(needed + (needed > least ? needed / 16 : 0)),
           needs.mode == Mode::micro ? "; macro-micro and paged need less" : "");
  }

  // With no promise, a run leaves half of the machine to others.
  const std::int64_t spare = std::max<std::int64_t>(0, (promised > 0 ? promised : limit / 2) - least);
  const auto buffer = [&](std::int64_t most, std::int64_t share) {
    return std::min(most * mebibyte, least_buffer + spare / share);
  };
  Budget budget{buffer(16, 20), buffer(512, 5), buffer(64, 10), block_frames};
  const double for_people =
      static_cast<double>(least + spare - 2 * budget.database_cache - budget.chunk_cache - budget.pending_rows) - fixed;
  // Shorter rows cost less than paging does.
  const SimulationSettings& times = scenario.simulation;
  const double wanted = std::max(in_memory, std::min(people, 8 * working_walkers));
  while (budget.row_frames > fewest_row_frames && (wanted * bytes_of_one(budget.row_frames) > for_people ||
                                                   times.max_time < times.record_interval * budget.row_frames / 2))
    budget.row_frames /= 2;
  budget.most_awake = can_page ? static_cast<std::size_t>(for_people / bytes_of_one(budget.row_frames))
                               : std::numeric_limits<std::size_t>::max();
  budget.promised = promised;
  return budget;
}

}  // namespace throng
