#pragma once

#include "scenario/document.hpp"
#include "scenario/scenario.hpp"

namespace throng {

/// Turns the scenario's metres, as laid, back into the coordinates in which the ground was given, for messages.
class Locator {
 public:
  Locator(const Document& document, const Scenario& scenario);

  /// Rounded to a decimetre or so.
  Point operator()(Point metres) const;
  /// As "(x, y)", with its level if that is not the ground.
  std::string name(Point metres) const;

 private:
  const Levels& levels_;
  std::function<Point(Point)> as_given_;
  double steps_per_unit_ = 10;
};

}  // namespace throng
