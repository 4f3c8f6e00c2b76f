#include "site/flights.hpp"

namespace throng {
namespace {

// Fitted to the flows of stairs in docs/validation.md.
constexpr float crowd_share_down = 0.855F;
constexpr float crowd_share_up = 0.69F;
/// A ramp is as slow as a stair at this rise for each metre. Downwards it is as quick as level ground up to the next.
constexpr float stair_slope = 0.5F;
constexpr float easy_descent = 0.15F;

/// People keep 0.15 m from each side of a stair, and only about 0.05 m from a wall.
float effective_share(const Level& flight) {
  constexpr float single_file = 0.8F;  // m; a narrower stair passes no fewer for its sides
  const float width = std::max(single_file, static_cast<float>(flight.width()));
  return (width - 0.3F) / (width - 0.1F);
}

}  // namespace

FlightPace pace_on(const Level& flight, bool goes_up, const Mobility& mobility) {
  const float along_slope = goes_up ? mobility.share_up : mobility.share_down;
  const float usual = goes_up ? Mobility{}.share_up : Mobility{}.share_down;
  const float in_crowd =
      std::min(1.0F, (goes_up ? crowd_share_up : crowd_share_down) * effective_share(flight) * along_slope / usual);
  const auto slope = static_cast<float>(flight.rise / flight.run);
  if (flight.kind == Level::Kind::ramp) {
    const float least = goes_up ? 0 : easy_descent;
    const float steepness = std::clamp((slope - least) / (stair_slope - least), 0.0F, 1.0F);
    const float alone = std::lerp(1.0F, along_slope, steepness) * static_cast<float>(flight.flatness());
    return {alone, std::max(alone, std::lerp(1.0F, in_crowd, steepness))};
  }
  const auto stepped = static_cast<float>(flight.stepped_share);
  const float on_steps = along_slope / std::hypot(1.0F, slope / stepped);
  const float alone = 1 / (stepped / on_steps + 1 - stepped);
  return {alone, std::max(alone, in_crowd)};
}

}  // namespace throng
