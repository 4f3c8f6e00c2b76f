#pragma once

#include <deque>
#include <functional>

#include "crowd/carver.hpp"
#include "crowd/crowd_book.hpp"

namespace throng {

/// Makes and remakes crowds: the only steps that handle every member of one.
class Shaper {
 public:
  /// Takes those who leave a crowd.
  using Released = std::function<void(const Walker&)>;

  Shaper(const World& world, const CrowdRules& rules, CrowdBook& book, Released released, std::deque<Crowd>& crowds);

  /// Makes crowds of these walkers, who share an intent, and marks those it took `gone`.
  void form(std::span<Walker> walkers, std::span<Candidate> candidates, bool are_waiting);
  /// Reads the members, wakes those near disturbances, walls and exits, and gives what is left a fresh cover.
  /// The largest part stays this crowd, and others split off.
  void revise(Crowd& crowd, bool must_split);
  /// The smaller is left empty.
  void merge(Crowd& larger, Crowd& smaller);
  void dissolve(Crowd& crowd);
  /// Wakes the members of a waiting crowd who start soonest.
  void rouse(Crowd& crowd);
  /// Returns someone who is awake to the free walkers.
  void release(Walker walker);

 private:
  struct Square {
    Vec2 sum;
    float people = 0;
    /// Any one of its people.
    Candidate delegate;
  };

  void open_draft(Crowd& crowd);
  void add_to_draft(Crowd& crowd);
  void redraw(Crowd& crowd, std::vector<Group> groups);
  float harmonic_mean_speed(std::span<const Candidate> people) const;
  /// Takes out of the group those who could not keep the pace that its density allows, or this one if it is more.
  void leave_out_laggards(Group& group, float least_pace) const;
  Crowd& found_crowd(const Group& group, Intent intent);
  /// `keeps_frame` lets the draft's own members go on with their spells.
  void fill(Crowd& crowd, const Group& group, bool keeps_frame);
  void count_squares(const Group& group);
  Square& square_at(Vec2 position);
  const Candidate* nearest_veteran(Vec2 target, float reach) const;
  const Candidate* nearest_delegate(Vec2 target);
  void choose_cover(Crowd& crowd, const Group& group);
  void list_parcels(Crowd& crowd) const;
  bool is_member(std::uint32_t index) const { return index < members_.size(); }
  const Civilian& civilian(std::uint32_t index) const {
    return is_member(index) ? members_[index].civilian : awake_[index - members_.size()].civilian;
  }
  void end_spell(std::uint32_t index);
  Walker awaken(const Candidate& person);

  const CrowdRules& rules_;
  SpeedDensity curve_;
  CrowdBook& book_;
  Released released_;
  std::deque<Crowd>& crowds_;
  Carver carver_;

  // The draft: the people being shaped. Indices run over the members, and then the awake.
  std::vector<Member> members_;
  std::span<Walker> awake_;
  std::vector<Walker> old_cover_;
  std::vector<Candidate> people_;
  std::vector<std::uint8_t> is_placed_;
  std::vector<Outlook> outlooks_;
  /// The crowd that the first `own_members_` come from. The others are from one that it is absorbing.
  Crowd source_;
  std::size_t own_members_ = 0;
  std::uint32_t absorbed_id_ = 0;

  Box2 squares_box_;
  int squares_per_row_ = 0;
  std::vector<Square> squares_;
  std::vector<Candidate> veterans_;
  std::vector<Member> sleepers_;
};

}  // namespace throng
