#pragma once

#include "crowd/clearance.hpp"
#include "crowd/outlook.hpp"
#include "crowd/rules.hpp"

namespace throng {

/// Someone who may be put in a crowd.
struct Candidate {
  Vec2 position;
  /// In the caller's own list.
  std::uint32_t index = 0;
};

/// People who can be one crowd.
struct Group {
  std::span<Candidate> people;
  Hull hull;
  /// Persons/m2: what they feel, or their own number over the hull if that is more.
  float density = 0;
};

/// Cuts people into groups that are compact, dense, of one mind, and clear of walls and exits.
class Carver {
 public:
  Carver(const World& world, const CrowdRules& rules) : rules_(rules), clearance_(world) {}

  struct Job {
    /// By index. Empty for a crowd's members, who are known to agree.
    std::span<const Outlook> outlooks;
    /// Persons/m2 that such members feel. Where crowds overlap, it is more than their own number shows.
    float felt_density = 0;

    /// Whether to cut in two even if there is no other need.
    bool must_split = false;

    /// A crowd that exists is held to lower standards than a new one, so that it does not flicker.
    bool is_new() const { return !outlooks.empty(); }
  };

  /// Reorders the people, and gives groups that are parts of their list. Some people may be in none.
  std::vector<Group> carve(std::span<Candidate> people, const Job& job);
  /// Cuts only by size, for people who stand and wait.
  std::vector<Group> portion(std::span<Candidate> people);

 private:
  void cut(std::span<Candidate> people);
  void halve(std::span<Candidate> people, Vec2 axis, float at);
  Outlook mean_outlook(std::span<const Candidate> people) const;
  Hull hull_of(std::span<const Candidate> people);

  const CrowdRules& rules_;
  Clearance clearance_;
  Job job_;
  std::vector<Group> groups_;
  std::vector<Vec2> positions_;
};

}  // namespace throng
