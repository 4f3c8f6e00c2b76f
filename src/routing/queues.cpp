#include "routing/queues.hpp"

namespace throng {
namespace {

float cost_of(float walk, float free_at) {
  // Under 1, so that of two ways that end at the same time the nearer wins, and whoever has set out for one keeps to
  // it.
  constexpr float weight_of_waiting = 0.8F;
  constexpr float longest_wait = 2.5e4F;  // s; more would be taken for a closed barrier
  return walk + weight_of_waiting * std::clamp(free_at - walk, 0.0F, longest_wait);
}

}  // namespace

std::uint32_t Queues::way_through(std::uint32_t bottleneck, std::uint32_t onward) {
  constexpr float narrower = 0.9F;
  if (onward != 0 && ways_[onward].bottleneck == bottleneck) return ways_[onward].onward;  // back over the same line
  const float capacity = bottlenecks_[bottleneck].capacity;
  if (capacity > narrower * ways_[onward].capacity) return onward;
  const auto [way, is_new] = way_numbers_.try_emplace(std::uint64_t{bottleneck} << 32U | onward, ways_.size());
  if (is_new) {
    ways_.push_back({bottleneck, onward, capacity});
    line_of_way_.push_back(line_numbers_.try_emplace(bottleneck, lines_.size()).first->second);
    if (line_of_way_.back() == lines_.size()) lines_.emplace_back();
  }
  return way->second;
}

std::uint32_t Queues::longest_line(std::uint32_t way) const {
  std::uint32_t longest = 0;
  for (; way != 0; way = ways_[way].onward) {
    if (lines_[line_of_way_[way]].free_at > lines_[longest].free_at) longest = line_of_way_[way];
  }
  return longest;
}

bool Queues::hold(Front::Arrival arrival, std::uint32_t way) {
  const std::uint32_t line = longest_line(way);
  if (lines_[line].free_at <= arrival.time) return false;
  join(line, {arrival.time, arrival.vertex, way});
  return true;
}

void Queues::join(std::uint32_t line, Held held) {
  lines_[line].held.push(held);
  list(line);
}

void Queues::list(std::uint32_t line) {
  Line& queue = lines_[line];
  if (queue.held.empty()) return;
  const float cost = cost_of(queue.held.top().walk, queue.free_at);
  if (cost >= queue.listed_at) return;
  queue.listed_at = cost;
  turns_.emplace(cost, line);
}

std::optional<Queues::Turn> Queues::release(float limit) {
  constexpr float worth_changing = 1;  // s; lines that are as long as each other would pass arrivals to and fro
  while (!turns_.empty() && turns_.top().first < limit) {
    const auto [listed_at, line] = turns_.top();
    Line& queue = lines_[line];
    if (listed_at != queue.listed_at || queue.held.empty() ||
        cost_of(queue.held.top().walk, queue.free_at) > listed_at) {
      turns_.pop();
      if (listed_at == queue.listed_at) queue.listed_at = never;
      list(line);
      continue;
    }
    const Held held = queue.held.top();
    queue.held.pop();
    const std::uint32_t longest = longest_line(held.way);
    if (lines_[longest].free_at <= queue.free_at + worth_changing) return Turn{{held.vertex, held.walk}, listed_at};
    join(longest, held);
  }
  return std::nullopt;
}

}  // namespace throng
