#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

namespace throng {

/// Four floats in one register, which every processor has. Wider work goes through Highway.
using Four = float __attribute__((vector_size(4 * sizeof(float))));

inline Four load_four(const float* from) {
  Four four;
  std::memcpy(&four, from, sizeof(four));
  return four;
}

inline Four load_four(const std::uint16_t* from) {
  std::uint16_t __attribute__((vector_size(4 * sizeof(std::uint16_t)))) narrow;
  std::memcpy(&narrow, from, sizeof(narrow));
  using Whole = std::int32_t __attribute__((vector_size(sizeof(Four))));
  return __builtin_convertvector(__builtin_convertvector(narrow, Whole), Four);
}

inline Four lesser(Four a, Four b) { return a < b ? a : b; }
inline Four greater(Four a, Four b) { return a > b ? a : b; }

inline Four root_of(Four four) {
  for (int k = 0; k < 4; ++k) four[k] = std::sqrt(four[k]);
  return four;
}
inline float least_of(Four four) {
  const Four pairs = lesser(four, Four{four[2], four[3], four[2], four[3]});
  return pairs[0] < pairs[1] ? pairs[0] : pairs[1];
}

inline void store_four(float* to, Four four) { std::memcpy(to, &four, sizeof(four)); }

}  // namespace throng
