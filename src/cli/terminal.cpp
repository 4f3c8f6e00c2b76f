#include "cli/terminal.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>

namespace throng::cli {
namespace {

std::atomic<bool> interrupted = false;

}  // namespace

void print_warnings(const Warnings& warnings) {
  for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool is_interrupted() { return interrupted; }

ProgressBar::ProgressBar() : is_shown_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (first_share_ >= 0) std::fputs("\r\033[K", stderr);
}

void ProgressBar::draw(double share, const std::string& note) {
  constexpr std::size_t width = 24;
  const double now = wall_seconds();
  if (first_share_ < 0) {
    first_share_ = share;
    started_ = now;
  }
  next_ = now + 0.2;
  std::string left;
  if (share > first_share_ + 0.002) {
    const long seconds = std::lround((now - started_) * (1 - share) / (share - first_share_));
    left = fmt::format(", {}:{:02} left", seconds / 60, seconds % 60);
  }
  const auto filled = static_cast<std::size_t>(std::clamp(share, 0.0, 1.0) * width);
  fmt::print(stderr, "\r[{:<{}}] {}{}\033[K", std::string(filled, '#'), width, note, left);
}

}  // namespace throng::cli
