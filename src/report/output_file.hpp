#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace throng {

/// A file that takes the place of any earlier one only when it is complete. An empty path is standard output.
class OutputFile {
 public:
  /// Refuses to replace a database.
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void complete();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  /// Empty when writing straight to a pipe or a device.
  std::string partial_;
  std::FILE* stream_ = stdout;
};

}  // namespace throng
