#pragma once

#include "store/scribe.hpp"
#include "world/world.hpp"

namespace throng {

/// Rescue agents. They follow the same fields as civilians, but take up no room and are not counted among them.
class Rescuers {
 public:
  struct Agent {
    Vec2 position;
    Intent intent;
    bool is_walking = false;
    bool has_left = false;
  };

  explicit Rescuers(const World& world);

  /// In the order of the scenario's.
  const std::vector<Agent>& agents() const { return agents_; }
  void advance(Journal& journal);
  void record(Scribe& scribe) const;
  void serialise(Archive& archive) { archive(agents_); }

 private:
  void step(const Rescuer& rescuer, Agent& agent, float distance) const;

  const World& world_;
  std::vector<Agent> agents_;
};

}  // namespace throng
