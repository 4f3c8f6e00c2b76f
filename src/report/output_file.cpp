#include "report/output_file.hpp"

#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <utility>

#include "base/error.hpp"

namespace throng {

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) return;
  std::error_code unknown;
  const auto status = std::filesystem::symlink_status(path_, unknown);
  if (std::filesystem::is_regular_file(path_, unknown)) {
    std::string start(15, '\0');
    std::ifstream(path_, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
    if (start == "SQLite format 3") refuse({path_}, "this is a database, and would be lost");
  }
  if (!std::filesystem::exists(status) || std::filesystem::is_regular_file(status))
    partial_ = fmt::format("{}.{}.partial", path_, getpid());
  stream_ = std::fopen((partial_.empty() ? path_ : partial_).c_str(), "wb");
  if (stream_ == nullptr) refuse({path_}, "cannot be written: {}", std::strerror(errno));
}

OutputFile::~OutputFile() {
  if (stream_ != stdout) std::fclose(stream_);
  if (!partial_.empty()) std::remove(partial_.c_str());
}

void OutputFile::fail() const {
  throw std::runtime_error(Place{path_.empty() ? "standard output" : path_}.says(std::strerror(errno)));
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail();
}

void OutputFile::complete() {
  if (std::fflush(stream_) != 0 || (!partial_.empty() && std::rename(partial_.c_str(), path_.c_str()) != 0)) fail();
  partial_.clear();
}

}  // namespace throng
