#include "run/budget.hpp"

#include "base/error.hpp"
#include "store/dormant_tracks.hpp"

namespace throng {
namespace {

/// The program and its libraries, buffers for updates, and SQLite's statements and log index.
constexpr std::int64_t program_bytes = 44 * mebibyte;
/// A walker, its copy while being reordered, its columns and sort keys, and room to grow.
constexpr std::int64_t per_walker = 400;
constexpr std::int64_t per_lattice_agent = 96;
/// Parcels, hulls and boundary agents, for crowds at the lowest density.
constexpr std::int64_t per_dormant = 14;
/// Spells and poses that are not yet written.
constexpr std::int64_t per_held_back = 100;
/// A batch of tiles, and those waiting to be written.
constexpr std::int64_t paged_walkers = 45'000;
/// The dormant density grid, for each m2 that crowds can cover.
constexpr double per_crowded_area = 6;
/// And its allowance for walls, for each m2 of ground. Narrow streets fill their tiles least.
constexpr double per_ground_area = 4;

}  // namespace

Budget plan_budget(const MemoryNeeds& needs, std::int64_t promised, std::int64_t peak_of_set_up) {
  const bool can_page = needs.mode == Mode::paged || needs.mode == Mode::macro_micro;
  std::int64_t fixed = program_bytes + needs.fixed_bytes;
  if (needs.mode == Mode::macro_micro) {
    fixed += static_cast<std::int64_t>(per_ground_area * needs.ground_area) + needs.people * per_dormant +
             std::min(DormantTracks::bytes, needs.people * per_held_back) +
             static_cast<std::int64_t>(per_crowded_area *
                                       std::min(2 * needs.ground_area, 4.0 * static_cast<double>(needs.people)));
  }
  const std::int64_t for_people = (can_page ? std::min(needs.people, paged_walkers) : needs.people) *
                                  (is_lattice(needs.mode) ? per_lattice_agent : per_walker);
  constexpr std::int64_t least_buffer = 4 * mebibyte;
  const std::int64_t least = fixed + for_people + 3 * least_buffer;  // building an index takes a second cache

  Budget budget{32 * mebibyte,
                128 * mebibyte,
                {.capacity = std::numeric_limits<std::size_t>::max() / 2, .always_pages = needs.mode == Mode::paged}};
  const std::int64_t limit = promised > 0 ? promised : physical_memory_bytes();
  const std::int64_t needed = std::max(least, peak_of_set_up);
  if (needed > limit) {
    refuse({promised > 0 ? "--memory" : "this machine's memory"}, "{} is too little: {} needs {}{} for this scenario{}",
           format_bytes(limit), name_of(needs.mode), needs.is_estimate ? "more than " : "",
           format_bytes(needed + (needed > least ? needed / 16 : 0)),
           needs.mode == Mode::micro ? "; macro-micro and paged need less" : "");
  }
  if (promised == 0) return budget;
  const std::int64_t spare = promised - least;
  budget.database_cache = std::min(budget.database_cache, least_buffer + spare / 10);
  budget.pending_samples = std::min(budget.pending_samples, least_buffer + spare / 8);
  if (can_page)
    budget.paging.capacity = (promised - fixed - 2 * budget.database_cache - budget.pending_samples) / per_walker;
  return budget;
}

}  // namespace throng
