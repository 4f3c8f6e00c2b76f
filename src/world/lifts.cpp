#include "world/lifts.hpp"

namespace throng {
namespace {

/// People call a lift from this far, and get in from the next.
constexpr float calling_distance = 2.5F;   // m
constexpr float boarding_distance = 1.2F;  // m
/// Open doors wait this long for someone who has called but is not at them.
constexpr double patience = 4;  // s

/// By the area of their body. A wheelchair of radius 0.4 m takes four.
int places_for(float radius) { return std::max(1, static_cast<int>(square(radius / 0.2F) + 0.25F)); }

/// Places to stand, each as far from the earlier ones as can be, and then ordered from the back of the car.
std::vector<Vec2> places_in(const Lift& lift, const Site& site) {
  constexpr float step = 0.05F;  // m
  const Storeys& storeys = site.storeys();
  const Vec2 door = storeys.laid(lift.door.middle(), lift.car);
  const Box box = bounds(storeys.levels()[lift.car].ground);
  const Vec2 corner = storeys.laid(box.min, lift.car);
  const Cell size{static_cast<int>(box.size().x / step), static_cast<int>(box.size().y / step)};
  std::vector<std::pair<float, Vec2>> spots;
  for (int y = 0; y <= size.y; ++y) {
    for (int x = 0; x <= size.x; ++x) {
      const Vec2 p = corner + Vec2{static_cast<float>(x) + 0.1F, static_cast<float>(y) + 0.1F} * step;
      if (site.mesh().locate(p)) spots.emplace_back(length(p - door) + 1e3F, p);
    }
  }
  std::vector<Vec2> places;
  while (std::ssize(places) < lift.size) {
    const Vec2 place = places.emplace_back(std::ranges::max_element(spots, {}, &std::pair<float, Vec2>::first)->second);
    for (auto& [room, p] : spots) room = std::min(room, length(p - place));
  }
  std::ranges::stable_sort(places, std::greater(), [&](Vec2 p) { return dot(p - door, to_vec2(lift.door.inwards())); });
  return places;
}

}  // namespace

Lifts::Lifts(const Scenario& scenario, const Site& site, const Gates& gates, const Routes& routes)
    : levels_(scenario.levels), site_(site), gates_(gates), routes_(routes), cars_(levels_.lifts.size()) {
  std::vector<Box> boxes;
  for (std::size_t lift = 0; lift < cars_.size(); ++lift) {
    places_.push_back(places_in(levels_.lifts[lift], site));
    const std::span<const Storeys::Landing> landings = site.storeys().landings(lift);
    for (std::size_t landing = 1; landing < landings.size(); ++landing) {
      doors_.emplace_back(lift, landing);
      boxes.push_back(Box{to_point(landings[landing].door), to_point(landings[landing].door)}.grown(calling_distance));
    }
  }
  grid_ = BoxGrid(std::move(boxes));
}

const Lifts::Order* Lifts::order_for(std::uint32_t civilian) const {
  const auto found = std::ranges::lower_bound(orders_, civilian, {}, &Order::civilian);
  return found != orders_.end() && found->civilian == civilian ? &*found : nullptr;
}

void Lifts::call(std::uint32_t civilian, float radius, Vec2 position, const Intent& intent) const {
  if (intent.route == Intent::lost || !routes_.plan(intent).itinerary.mobility.takes_lifts) return;
  grid_.for_each_overlapping({to_point(position), to_point(position)}, [&](std::size_t i) {
    const auto [lift, landing] = doors_[i];
    const Storeys::Landing& at = site_.storeys().landings(lift)[landing];
    const float distance = length(at.door - position);
    if (distance > calling_distance || !routes_.leads_by_lift(intent.route, lift, landing) ||
        !site_.edges().in_sight(position, at.before.point))
      return;
    const std::scoped_lock lock(calling_);
    calls_.push_back({lift, landing, distance, civilian, std::min(places_for(radius), levels_.lifts[lift].size)});
  });
}

double Lifts::elevation_of(std::size_t lift, std::size_t landing) const {
  return levels_[site_.storeys().landings(lift)[landing].level].elevation;
}

double Lifts::elevation(std::size_t lift, double now) const {
  const Car& car = cars_[lift];
  const Lift& machine = levels_.lifts[lift];
  const double start = elevation_of(lift, car.from);
  const double rise = elevation_of(lift, car.at) - start;
  const double total = machine.travel_time(std::abs(rise));
  const double t = std::max(0.0, now - car.since);
  if (t >= total) return start + rise;
  const double speeding_up = std::min(machine.speed / machine.acceleration, total / 2);
  const auto metres_after = [&](double s) {
    return machine.acceleration * (s < speeding_up ? s * s / 2 : speeding_up * (s - speeding_up / 2));
  };
  return start + std::copysign(2 * t < total ? metres_after(t) : std::abs(rise) - metres_after(total - t), rise);
}

bool Lifts::has_room(std::size_t lift, const Call& call) const {
  return cars_[lift].places_taken() + call.places <= levels_.lifts[lift].size;
}

Vec2 Lifts::place_of(std::size_t lift, const Rider& rider) const {
  Vec2 sum;
  for (int k = 0; k < rider.places; ++k) sum += places_[lift][rider.first_place + k] - places_[lift][0];
  return places_[lift][0] + sum / static_cast<float>(rider.places);
}

bool Lifts::set_off(std::size_t lift, std::span<const Call> calls, double now) {
  Car& car = cars_[lift];
  const Lift& machine = levels_.lifts[lift];
  const auto height = [&](std::size_t landing) { return elevation_of(lift, landing) - elevation_of(lift, 0); };
  std::size_t next = 0;
  for (const Call& call : gates_.is_stopped(machine.car) ? std::span<const Call>() : calls) {
    const bool is_on_way =
        height(call.landing) * height(car.at) > 0 && std::abs(height(call.landing)) < std::abs(height(car.at));
    if (!has_room(lift, call) || (!car.riders.empty() && !is_on_way)) continue;
    if (next == 0 || std::abs(height(call.landing)) > std::abs(height(next))) next = call.landing;
  }
  if (next == 0 && car.riders.empty()) {
    car.until = now;
    return false;
  }
  car.from = std::exchange(car.at, next);
  car.since = car.until;
  car.until += machine.travel_time(std::abs(height(car.at) - height(car.from))) + machine.door_time;
  car.doing = Car::Doing::transferring;
  return true;
}

bool Lifts::transfer(std::size_t lift, std::span<const Call> calls, double now, double seconds) {
  Car& car = cars_[lift];
  const Lift& machine = levels_.lifts[lift];
  const auto is_taken = [&](std::uint32_t civilian) {
    const auto is_in = [&](const Car& any) { return std::ranges::count(any.riders, civilian, &Rider::civilian) > 0; };
    return std::ranges::any_of(cars_, is_in);
  };
  const auto next = std::ranges::find_if(calls, [&](const Call& call) {
    return call.landing == car.at && has_room(lift, call) && !is_taken(call.civilian);
  });
  const Storeys::Landing& landing = site_.storeys().landings(lift)[car.at];
  if (car.at == 0 && !car.riders.empty()) {
    // To the left and the right in turn, so that nobody steps out onto the one before.
    const Vec2 aside = to_vec2(machine.door.to - machine.door.from) * (car.riders.size() % 2 == 0 ? 0.15F : -0.15F);
    orders_.push_back({car.riders.back().civilian, Order::Kind::alight, machine.car, landing.before.point + aside});
    car.riders.pop_back();
  } else if (next == calls.end() || (next->distance > boarding_distance && now > car.until + patience)) {
    car.until = (next == calls.end() ? car.until : now) + machine.door_time;
    car.doing = Car::Doing::waiting;
    return true;
  } else if (next->distance > boarding_distance) {
    return false;
  } else {
    car.riders.push_back({next->civilian, car.places_taken(), next->places});
    orders_.push_back(
        {next->civilian, Order::Kind::board, machine.car, site_.storeys().laid(machine.door.middle(), machine.car)});
  }
  // What a cycle's length has cost is made up, but not a wait.
  car.until = std::max(car.until, now - seconds) + machine.transfer_time;
  return true;
}

void Lifts::settle(double now, double seconds) {
  if (!are_any()) return;
  std::sort(calls_.begin(), calls_.end());
  orders_.clear();
  for (std::size_t lift = 0; lift < cars_.size(); ++lift) {
    Car& car = cars_[lift];
    const std::span<const Call> calls(std::ranges::lower_bound(calls_, lift, {}, &Call::lift),
                                      std::ranges::upper_bound(calls_, lift, {}, &Call::lift));
    const std::size_t first = orders_.size();
    // An order is carried out at the end of the next cycle. It is known ahead who will get out.
    const auto is_due = [&] { return car.until <= now + (car.at == 0 && !car.riders.empty() ? seconds : 0) + 1e-9; };
    while (is_due() &&
           (car.doing == Car::Doing::waiting ? set_off(lift, calls, now) : transfer(lift, calls, now, seconds))) {
      // One order for each person and cycle, however quick the lift.
      if (car.doing == Car::Doing::waiting && orders_.size() > first) break;
    }
    const Lift& machine = levels_.lifts[lift];
    const std::size_t end = orders_.size();
    for (const Rider& rider : car.riders) {
      const auto is_theirs = [&](const Order& order) { return order.civilian == rider.civilian; };
      if (std::ranges::any_of(std::span(orders_).subspan(first, end - first), is_theirs)) continue;
      const bool is_next_out = car.at == 0 && car.until < now + machine.door_time && &rider == &car.riders.back();
      orders_.push_back(
          {rider.civilian, Order::Kind::ride, machine.car,
           is_next_out ? site_.storeys().laid(machine.door.middle(), machine.car) : place_of(lift, rider)});
    }
  }
  std::ranges::sort(orders_, {}, &Order::civilian);
  calls_.clear();
}

}  // namespace throng
