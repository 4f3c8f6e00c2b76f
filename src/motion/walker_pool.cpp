#include "motion/walker_pool.hpp"

namespace throng {
namespace {

constexpr float tile_side = 64;  // m: at most about 25,000 people
constexpr std::uint32_t tiles_per_row = 1024;
/// Batches larger than this gain nothing, and fall out of the processor's cache.
constexpr std::size_t batch_size = 30'000;

std::uint32_t tile_number(float metres) { return static_cast<int>(std::max(0.0F, metres) * (1 / tile_side)); }
std::uint32_t tile_at(Vec2 p) { return tile_number(p.y) * tiles_per_row + tile_number(p.x); }
bool is_gone(const Walker& walker) { return walker.state == Walker::State::gone; }

}  // namespace

WalkerPool::WalkerPool(ChunkStore& chunks, PhaseClock& phases, const Settings& settings)
    : chunks_(chunks), phases_(phases), settings_(settings), is_paged_(settings.always_pages) {}

void WalkerPool::add(const Walker& walker) {
  if (!is_paged_ && resident_.size() >= settings_.capacity) {
    is_paged_ = true;
    for (const Walker& other : std::exchange(resident_, {})) page_out(other);
  }
  if (is_paged_) return page_out(walker);
  if (resident_.size() == resident_.capacity())
    resident_.reserve(std::min(settings_.capacity, 2 * resident_.size() + 64));
  resident_.push_back(walker);
}

WalkerPool::Page& WalkerPool::page_of(std::uint32_t tile) {
  if (last_page_ < pages_.size() && pages_[last_page_].tile == tile) return pages_[last_page_];
  auto page = std::partition_point(pages_.begin(), pages_.end(), [&](const Page& p) { return p.tile < tile; });
  if (page == pages_.end() || page->tile != tile) page = pages_.insert(page, {.tile = tile});
  last_page_ = page - pages_.begin();
  return *page;
}

void WalkerPool::page_out(const Walker& walker) {
  const std::uint32_t home = tile_at(walker.position);
  const Box2 felt = Box2{walker.position, walker.position}.grown(settings_.halo);
  for (std::uint32_t row = tile_number(felt.min.y); row <= tile_number(felt.max.y); ++row) {
    for (std::uint32_t column = tile_number(felt.min.x); column <= tile_number(felt.max.x); ++column) {
      Page& page = page_of(row * tiles_per_row + column);
      Pile& pile = page.tile == home ? page.own : page.halo;
      pile.pending.push_back(walker);
      ++pile.count;
      ++pending_;
    }
  }
  if (pending_ >= batch_size / 2) flush();
}

void WalkerPool::flush() {
  constexpr std::size_t largest_chunk = 4096;  // walkers; SQLite copies a chunk whole
  for (Page& page : pages_) {
    for (Pile* pile : {&page.own, &page.halo}) {
      const std::vector<Walker> pending = std::exchange(pile->pending, {});
      for (std::size_t first = 0; first < pending.size(); first += largest_chunk) {
        pile->chunks.push_back(
            chunks_.put(std::span(pending).subspan(first, std::min(largest_chunk, pending.size() - first))));
      }
    }
  }
  pending_ = 0;
}

void WalkerPool::take(Pile& pile, std::vector<Walker>& batch) {
  chunks_.take(pile.chunks, batch);
  batch.insert(batch.end(), pile.pending.begin(), pile.pending.end());
  pile = {};
}

void WalkerPool::sweep(const Visit& visit) {
  if (is_paged_) return phases_.time(Phase::paging, [&] { sweep_pages(visit); });
  visit(resident_, resident_.size());
  for (std::size_t i = resident_.size(); i-- > 0;) {
    if (!is_gone(resident_[i])) continue;
    resident_[i] = resident_.back();
    resident_.pop_back();
  }
}

void WalkerPool::sweep_pages(const Visit& visit) {
  std::vector<Page> before = std::exchange(pages_, {});
  pending_ = 0;
  std::vector<Walker> batch;
  std::vector<Walker> halo;
  for (auto first = before.begin(), end = first; first != before.end(); first = end) {
    std::size_t size = 0;
    for (; end != before.end() && (end == first || size + end->own.count + end->halo.count <= batch_size); ++end)
      size += end->own.count + end->halo.count;
    batch.clear();
    batch.reserve(size);
    halo.clear();
    for (auto page = first; page != end; ++page) {
      take(page->own, batch);
      take(page->halo, halo);
    }
    const std::size_t own = batch.size();
    std::erase_if(halo, [&](const Walker& w) {
      return tile_at(w.position) >= first->tile && tile_at(w.position) <= end[-1].tile;
    });
    std::sort(halo.begin(), halo.end(), [](const Walker& a, const Walker& b) { return a.civilian.id < b.civilian.id; });
    std::unique_copy(halo.begin(), halo.end(), std::back_inserter(batch),
                     [](const Walker& a, const Walker& b) { return a.civilian.id == b.civilian.id; });
    if (own > 0) visit(batch, own);
    for (const Walker& walker : std::span(batch).first(own)) {
      if (!is_gone(walker)) page_out(walker);
    }
  }
  come_back_if_few();
}

void WalkerPool::come_back_if_few() {
  std::size_t count = 0;
  for (const Page& page : pages_) count += page.own.count;
  if (settings_.always_pages || count > settings_.capacity / 2) return;
  for (Page& page : std::exchange(pages_, {})) {
    std::vector<Walker> copies;
    take(page.own, resident_);
    take(page.halo, copies);
  }
  is_paged_ = false;
}

void WalkerPool::read(const std::function<void(std::span<const Walker>)>& visit) {
  visit(resident_);
  std::vector<Walker> batch;
  for (const Page& page : pages_) {
    batch.clear();
    chunks_.read(page.own.chunks, batch);
    visit(batch);
    visit(page.own.pending);
  }
}

}  // namespace throng
