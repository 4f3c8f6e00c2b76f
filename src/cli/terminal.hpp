#pragma once

#include <string>

#include "base/error.hpp"
#include "base/resources.hpp"

namespace throng::cli {

void print_warnings(const Warnings& warnings);

/// From now on Ctrl-C and SIGTERM only set a flag. A second one ends the program at once.
void catch_interrupts();
bool is_interrupted();

/// One line on standard error, if that is a terminal.
class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// Whether it is time to draw again.
  bool is_due() const { return is_shown_ && wall_seconds() > next_; }
  void draw(double share, const std::string& note);

 private:
  bool is_shown_;
  double next_ = 0;
  double started_ = 0;
  double first_share_ = -1;
};

}  // namespace throng::cli
