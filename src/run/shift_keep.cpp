// The phase in which crowds are revised.
#include "crowd/revision.hpp"
#include "run/shift.hpp"

namespace throng {

void Shift::place(Region& region, std::span<Standing> standings, std::uint32_t first_id) {
  page_in(region);
  batch_ = std::exchange(region.newcomers, {});
  if (commons_.has_crowds) {
    // Earlier batches' crowds stay as they are, so that each tuple is written once.
    std::vector<Crowd> crowds;
    everyone_.reset({});
    Revision revision{world_, tolerance_, everyone_, region.book, crowds, {batch_}};
    if (region.is_open_ground) revision.tolerance = tolerance_.on_open_ground();
    phases.time(Phase::crowds, [&] { revise(revision); });
    std::erase_if(batch_, [](const Walker& walker) { return !walker.is_present(); });
    batch_.insert(batch_.end(), revision.woken.begin(), revision.woken.end());
    const auto stand = [&](const Standing& standing) { standings[standing.id - first_id] = standing; };
    for (Crowd& crowd : crowds) {
      for (const Member& member : members_of(crowd)) stand({member.civilian.id, member.place, crowd.id, 0});
      for (const Walker& agent : crowd.cover) stand({agent.civilian.id, crowd.frame.undo(agent.position), crowd.id});
      crowd.record.are_tuples_written = true;
      region.crowd_weight += weight_of_crowd(crowd.size());
      region.crowds.push_back(std::move(crowd));
    }
    region.book.discard_old_members();
    region.measure_crowds();
  }
  region.steppers.insert(region.steppers.end(), batch_.begin(), batch_.end());
  page_out(region);
}

bool Shift::needs_revision(const Region& region) {
  if (std::ranges::any_of(region.crowds, &Crowd::is_broken)) return true;
  if (!world_.clock.every(rules::revision_interval)) return false;
  if (region.crowds.empty()) return !region.drowsy.empty();
  const double soon = world_.clock.now() + 2 * rules::revision_interval;
  const auto is_due = [&](const Crowd& crowd) {
    return crowd.is_waiting() ? crowd.waits_until <= soon : crowd.wear > tolerance_.most_wear || region.has_outlets;
  };
  if (std::ranges::any_of(region.crowds, is_due) || !region.drowsy.empty() ||
      world_.atmosphere.may_be_foul(region.box.grown(Tolerance::largest_crowd), soon) ||
      world_.scenario.behaviour.crush_injures)
    return true;
  // Someone may be about to go against a crowd, or stand in its way.
  const Crowd& first = region.crowds[0];
  const auto differs = [&](const Walker& walker) {
    const bool stands = walker.state == Walker::State::injured || walker.civilian.start > world_.clock.now();
    return stands != first.is_waiting() || (!stands && dot(walker.heading, first.heading) < 0.5F);
  };
  read_halos(region);
  bool is_mixed = std::ranges::any_of(foreign_, differs) ||
                  std::ranges::any_of(region.crowds, [&](const Crowd& crowd) { return differs(crowd.cover[0]); });
  for_each_free(region, [&](const Walker& walker) { is_mixed = is_mixed || differs(walker); });
  return is_mixed;
}

void Shift::keep(Region& region) {
  page_in(region);
  receive_movers(region);
  if (needs_revision(region)) {
    phases.time(Phase::density, [&] { sum_density(region); });
    phases.time(Phase::crowds, [&] {
      std::vector<Outline> outlines;
      const Box2 reach = region.box.grown(2 * Tolerance::largest_crowd);
      commons_.regions.for_each_round(region, [&](const Region& other) {
        std::ranges::copy_if(other.outlines, std::back_inserter(outlines), [&](const Outline& crowd) {
          return crowd.box.overlaps(reach) && commons_.regions.index_at(crowd.frame.origin) != region.index;
        });
      });
      read_halos(region);
      revise_crowds(region, outlines);
    });
  }
  page_out(region);
}

void Shift::revise_crowds(Region& region, std::span<const Outline> outlines) {
  constexpr double patience = 3;  // revisions
  Revision revision{world_,        region.is_open_ground ? tolerance_.on_open_ground() : tolerance_,
                    everyone_,     region.book,
                    region.crowds, {region.steppers, region.striders},
                    foreign_,      outlines};
  revise(revision);
  if (region.crowds.empty()) region.next_try = world_.clock.now() + patience * rules::revision_interval;
  region.steppers.insert(region.steppers.end(), revision.woken.begin(), revision.woken.end());
  post_walkers(region, region.woken_out);
  region.measure_crowds();
  if (!commons_.measures.has_line_in(revision.box.grown(rules::longest_hop))) return;
  for (const Person& person : revision.people) note_move(region, person.was_at, person.position);
}

}  // namespace throng
