#pragma once
#include <cstdlib>
inline float tuned(const char* name, float usual) {             // TUNE
  const char* text = std::getenv(name);                         // TUNE
  return text != nullptr ? std::strtof(text, nullptr) : usual;  // TUNE
}  // TUNE
#define TUNE(name, usual)                          \
  ([] {                                            \
    static const float value = tuned(name, usual); \
    return value;                                  \
  }())
