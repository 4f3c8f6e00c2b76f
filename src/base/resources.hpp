#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace throng {

constexpr std::int64_t mebibyte = std::int64_t{1} << 20;

double wall_seconds();
double cpu_seconds();
std::int64_t peak_rss_bytes();
std::int64_t resident_bytes();
std::int64_t physical_memory_bytes();
/// Under a budget, memory that one thread frees must be able to serve another.
void tune_allocator(bool has_budget);
/// Hands freed heap memory back to the operating system.
void release_free_memory();

/// Reads "512M", "1.5G" or a plain number of bytes. Units are powers of 1024.
std::int64_t parse_bytes(std::string_view text);
/// Rounds up, in the form that `parse_bytes` reads.
std::string format_bytes(std::int64_t bytes);

template <class... Vectors>
std::int64_t bytes_of(const Vectors&... vectors) {
  return (static_cast<std::int64_t>(vectors.size() * sizeof(typename Vectors::value_type)) + ...);
}

}  // namespace throng
