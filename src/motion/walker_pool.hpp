#pragma once

#include <functional>
#include <map>

#include "base/phases.hpp"
#include "motion/walker.hpp"
#include "store/chunk_store.hpp"

namespace throng {

/// The awake agents. They stay in memory while they fit, and are otherwise paged by tile through the database.
class WalkerPool {
 public:
  struct Settings {
    /// How many may be in memory at once.
    std::size_t capacity = 0;
    bool always_pages = false;
    /// How far beyond its tile a walker is felt during a cycle.
    float halo = 3;
  };
  /// The first `own` walkers belong to the batch. The rest are copies of their neighbours, and are thrown away.
  using Visit = std::function<void(std::span<Walker> walkers, std::size_t own)>;

  WalkerPool(ChunkStore& chunks, PhaseClock& phases, const Settings& settings);

  /// Not during a sweep.
  void add(const Walker& walker);
  /// Visits everyone once, in batches, and then drops those marked `gone`.
  void sweep(const Visit& visit);
  void read(const std::function<void(std::span<const Walker>)>& visit);
  /// Whether this many more could be in memory.
  bool has_room_for(std::size_t more) const { return !is_paged_ && resident_.size() + more <= settings_.capacity; }
  bool is_paged() const { return is_paged_; }

  /// Writes what is waiting to the database. Needed before saving.
  void flush();
  void serialise(Archive& archive) { archive(resident_, pages_, is_paged_); }

 private:
  /// Walkers in the database, followed by some that are not yet written.
  struct Pile {
    std::vector<Chunk> chunks;
    std::vector<Walker> pending;
    std::size_t count = 0;

    void serialise(Archive& archive) { archive(chunks, count); }
  };
  struct Page {
    std::uint32_t tile = 0;
    Pile own;
    Pile halo;

    void serialise(Archive& archive) { archive(tile, own, halo); }
  };

  Page& page_of(std::uint32_t tile);
  void page_out(const Walker& walker);
  void take(Pile& pile, std::vector<Walker>& batch);
  void sweep_pages(const Visit& visit);
  void come_back_if_few();

  ChunkStore& chunks_;
  PhaseClock& phases_;
  Settings settings_;
  bool is_paged_;
  std::vector<Walker> resident_;
  /// In order of their tiles.
  std::vector<Page> pages_;
  std::size_t last_page_ = 0;
  std::size_t pending_ = 0;
};

}  // namespace throng
