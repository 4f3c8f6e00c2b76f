#pragma once

#include <string_view>

namespace throng {

/// A schema or report file built into the program, by file name. See src/embed.cmake.
std::string_view embedded_file(std::string_view name);

}  // namespace throng
