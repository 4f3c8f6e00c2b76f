#pragma once

#include <cstdint>
#include <span>

namespace throng {

/// Ascending, with vector instructions. Several times as quick as std::sort.
void sort_keys(std::span<std::uint64_t> keys);

}  // namespace throng
