// All that passes between regions.
#include "run/shift.hpp"

namespace throng {
namespace {

void address(Mail& mail, int region) {
  if (std::ranges::find(mail.addresses, region) == mail.addresses.end()) mail.addresses.push_back(region);
}

void hand_over(Walker& walker, Trails& from, Trails& to) {
  from.drop(std::exchange(walker.trail, to.copy(from, walker.trail)));
}

}  // namespace

void Shift::read_halos(const Region& region) {
  foreign_.clear();
  const Box2 felt = region.box.grown(halo_);
  const bool has_images = !is_plain(region);
  commons_.regions.for_each_round(region, [&](const Region& other) {
    if (&other != &region && other.box.overlaps(felt)) {
      picks_.resize(other.halo_places.size());
      std::size_t picked = 0;
      for (std::uint32_t i = 0; i < picks_.size(); ++i) {
        const Vec2 p = other.halo_places[i];
        picks_[picked] = i;
        picked += std::min({p.x - felt.min.x, p.y - felt.min.y, felt.max.x - p.x, felt.max.y - p.y}) >= 0 ? 1 : 0;
      }
      const std::span<const Walker> halo =
          picked > 0 ? other.halo.view(commons_.chunks, spare_) : std::span<const Walker>();
      for (const std::uint32_t i : std::span(picks_).first(picked)) foreign_.push_back(halo[i]);
    }
    if (!has_images) return;
    std::ranges::copy_if(other.images.view(commons_.chunks, spare_), std::back_inserter(foreign_),
                         [&](const Walker& image) { return felt.contains(image.position); });
  });
}

/// From what the regions drew when they last settled.
void Shift::sum_density(const Region& region) {
  constexpr float furthest_look = 8;  // m beyond anyone
  Box2 wanted = region.box;
  for (const Crowd& crowd : region.crowds) {
    wanted.include(crowd.frame.origin - Vec2{1, 1} * (1.5F * crowd.grain));
    wanted.include(crowd.frame.origin + Vec2{1, 1} * (1.5F * crowd.grain));
  }
  wanted = wanted.grown(furthest_look);
  const auto sum = [&](DensityGrid& grid, std::initializer_list<DensityGrid Region::*> layers) {
    Box2 drawn;
    commons_.regions.for_each_round(region, [&](const Region& other) {
      for (const auto layer : layers) {
        const Box2 box = (other.*layer).box();
        if (!box.overlaps(wanted)) continue;
        drawn.include({std::max(box.min.x, wanted.min.x), std::max(box.min.y, wanted.min.y)});
        drawn.include({std::min(box.max.x, wanted.max.x), std::min(box.max.y, wanted.max.y)});
      }
    });
    grid.reset(drawn);
    if (drawn.empty()) return;
    commons_.regions.for_each_round(region, [&](const Region& other) {
      for (const auto layer : layers) grid.add(other.*layer);
    });
    grid.allow_for(commons_.walls);
  };
  if (region.walkers.count() > 0 || !region.offers.empty()) {
    sum(crowded_, {&Region::drawn_crowds});
  }
  if (!region.crowds.empty() || region.has_received) sum(everyone_, {&Region::drawn_crowds, &Region::drawn_walkers});
}

/// Into mail that has no walkers yet. It also drops those who are `gone`.
void Shift::post_walkers(Region& region, Mail& mail) const {
  const Box2 inside = region.box.grown(-0.01F);
  std::vector<Walker>& walkers = region.walkers;
  for (std::size_t i = walkers.size(); i-- > 0;) {
    Walker& walker = walkers[i];
    if (walker.state != Walker::State::gone) {
      const int home = inside.contains(walker.position) ? region.index : commons_.regions.index_at(walker.position);
      if (home == region.index) continue;
      address(mail, home);
      region.book.trails.prefetch_whole(walker.trail);
      mail.walkers.push_back(walker);
    }
    walker = walkers.back();
    walkers.pop_back();
  }
  for (Walker& walker : mail.walkers) hand_over(walker, region.book.trails, mail.trails);
}

void Shift::post_crowds(Region& region) const {
  region.outlines.clear();
  region.measure_crowds();
  // A neighbour's crowds reach this far into the region.
  const Box2 inside = region.box.grown(-1.3F * tolerance_.crowd_size_at(region.to_outlet + region.box.size().x));
  std::erase_if(region.crowds, [&](Crowd& crowd) {
    if (const Box2 box = crowd.box_on_site(); !inside.contains(box.min) || !inside.contains(box.max))
      region.outlines.push_back(outline_of(crowd));
    const int home = commons_.regions.index_at(crowd.frame.origin);
    if (home == region.index) return false;
    address(region.moved_out, home);
    for (Walker& agent : crowd.cover) hand_over(agent, region.book.trails, region.moved_out.trails);
    region.moved_out.crowds.push_back(std::move(crowd));
    return true;
  });
}

void Shift::receive(Region& region, Mail Region::*box) const {
  Trails& trails = region.book.trails;
  commons_.regions.for_each_round(region, [&](const Region& sender) {
    const Mail& mail = sender.*box;
    if (std::ranges::find(mail.addresses, region.index) == mail.addresses.end()) return;
    for (const Walker& walker : mail.walkers) {
      if (commons_.regions.index_at(walker.position) == region.index)
        region.walkers.emplace_back(walker).trail = trails.copy(mail.trails, walker.trail);
    }
    for (const Crowd& crowd : mail.crowds) {
      if (commons_.regions.index_at(crowd.frame.origin) != region.index) continue;
      for (Walker& agent : region.crowds.emplace_back(crowd).cover) agent.trail = trails.copy(mail.trails, agent.trail);
    }
  });
}

void Shift::receive_movers(Region& region) const {
  if (!std::exchange(region.has_received, true)) receive(region, &Region::moved_out);
}

}  // namespace throng
