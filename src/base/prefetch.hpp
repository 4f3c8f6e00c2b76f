#pragma once

#include <cstddef>
#include <span>

namespace throng {

/// Starts bringing this into the processor's cache.
inline void prefetch_at(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");  // or GCC drops any function that does nothing else
}
template <class Items>
void prefetch(const Items& items) {
  constexpr std::size_t line = 64;  // bytes
  const auto bytes = std::as_bytes(std::span(items));
  for (std::size_t offset = 0; offset < bytes.size(); offset += line) prefetch_at(&bytes[offset]);
}

}  // namespace throng
