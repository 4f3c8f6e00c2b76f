#pragma once

#include <cstddef>
#include <cstdint>

/// What Throng accepts. docs/scenarios.md states the same figures.
namespace throng::limits {

constexpr std::int64_t people = 500'000'000;
constexpr double extent = 60'000;  // m; beyond it a float resolves less than 4 mm
constexpr double coordinate = 1e9;
constexpr std::size_t vertices = 20'000'000;
constexpr int nesting = 64;
constexpr std::size_t entries = 30'000;             // exits, zones and the like, which have 16-bit indices
constexpr std::size_t known_exits = 32;             // one bit each
constexpr double time = 1e6;                        // s
constexpr double speed = 10;                        // m/s
constexpr std::uintmax_t file_bytes = 900'000'000;  // the run database keeps each input as one value

}  // namespace throng::limits
