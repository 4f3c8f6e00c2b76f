#include "base/resources.hpp"

#include <malloc.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <ctime>
#include <fstream>

#include "base/error.hpp"
#include "base/text.hpp"

namespace throng {

double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

std::int64_t peak_rss_bytes() {
  // getrusage would include the peak of the process that started this one.
  std::ifstream status("/proc/self/status");
  std::int64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes * 1024;
}

std::int64_t resident_bytes() {
  std::int64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

std::int64_t physical_memory_bytes() { return sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE); }

void tune_allocator(bool has_budget) {
  if (has_budget) {
    mallopt(M_ARENA_MAX, 1);
    return;
  }
  // Buffers that are freed and made again each cycle would otherwise be faulted in each time.
  mallopt(M_MMAP_THRESHOLD, 32 * mebibyte);
  mallopt(M_TRIM_THRESHOLD, 256 * mebibyte);
}

void release_free_memory() { malloc_trim(0); }

std::int64_t parse_bytes(std::string_view text) {
  std::string digits = lower_case(trim(text));
  if (digits.ends_with('b')) digits.resize(digits.size() - (digits.ends_with("ib") ? 2 : 1));
  const auto power = digits.empty() ? std::string_view::npos : std::string_view("kmgt").find(digits.back());
  double scale = 1;
  if (power != std::string_view::npos) {
    digits.pop_back();
    scale = std::pow(1024.0, static_cast<double>(power + 1));
  }
  const double bytes = parse_number(digits).value_or(0) * scale;
  if (bytes < 1 || bytes > 1e18) refuse({"--memory"}, "'{}' is not a size such as 512M or 2G", text);
  return static_cast<std::int64_t>(bytes);
}

std::string format_bytes(std::int64_t bytes) { return fmt::format("{}M", (bytes + mebibyte - 1) / mebibyte); }

}  // namespace throng
