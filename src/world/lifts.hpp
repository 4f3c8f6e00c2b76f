#pragma once

#include <mutex>

#include "base/archive.hpp"
#include "routing/routes.hpp"

namespace throng {

/// Works the lifts. People call during one cycle, and get their orders for the next, so it does not matter in which
/// order, or on which thread, they move. A car goes to the call that is furthest from its destination, and stops at the
/// others on its way back while it has room.
class Lifts {
 public:
  /// What one person must do in this cycle.
  struct Order {
    enum class Kind : std::uint8_t { board, ride, alight };

    std::uint32_t civilian = 0;
    Kind kind = Kind::ride;
    /// A level.
    int car = 0;
    /// Where they step to or, while riding, shuffle to.
    Vec2 place;
  };

  Lifts(const Scenario& scenario, const Site& site, const Gates& gates, const Routes& routes);

  bool are_any() const { return !cars_.empty(); }
  /// Null if they have none.
  const Order* order_for(std::uint32_t civilian) const;
  /// Calls any lift near them by which their route leads. Safe to call from several threads.
  void call(std::uint32_t civilian, float radius, Vec2 position, const Intent& intent) const;
  /// Ends a cycle of this many seconds.
  void settle(double now, double seconds);

  double elevation(std::size_t lift, double now) const;
  std::size_t riders(std::size_t lift) const { return cars_[lift].riders.size(); }

  void serialise(Archive& archive) { archive(cars_, orders_); }

 private:
  struct Call {
    std::size_t lift;
    std::size_t landing;
    float distance;
    std::uint32_t civilian;
    /// How many ordinary people's room they take.
    int places;
    auto operator<=>(const Call&) const = default;  // NOLINT(modernize-use-nullptr): it means the 0 in <=>
  };
  struct Rider {
    std::uint32_t civilian;
    int first_place;
    int places;
  };
  struct Car {
    enum class Doing : std::uint8_t { waiting, transferring };

    /// What it will do at `until`: choose where to go with its doors shut, or let people in or out.
    Doing doing = Doing::waiting;
    /// Landings. 0 is the destination.
    std::size_t from = 0;
    std::size_t at = 0;
    /// When it last set off.
    double since = 0;
    double until = 0;
    std::vector<Rider> riders;

    int places_taken() const { return riders.empty() ? 0 : riders.back().first_place + riders.back().places; }
    void serialise(Archive& archive) { archive(doing, from, at, since, until, riders); }
  };

  double elevation_of(std::size_t lift, std::size_t landing) const;
  bool has_room(std::size_t lift, const Call& call) const;
  /// Each does the next thing, or returns false if that must wait for the next cycle.
  bool set_off(std::size_t lift, std::span<const Call> calls, double now);
  bool transfer(std::size_t lift, std::span<const Call> calls, double now, double seconds);
  Vec2 place_of(std::size_t lift, const Rider& rider) const;

  const Levels& levels_;
  const Site& site_;
  const Gates& gates_;
  const Routes& routes_;
  /// Each lift and landing at which it can be called.
  std::vector<std::pair<std::size_t, std::size_t>> doors_;
  BoxGrid grid_;
  /// By lift: where people stand in it, from the back.
  std::vector<std::vector<Vec2>> places_;
  std::vector<Car> cars_;
  /// In order of civilian.
  std::vector<Order> orders_;
  mutable std::vector<Call> calls_;
  mutable std::mutex calling_;
};

}  // namespace throng
