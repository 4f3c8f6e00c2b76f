#pragma once

#include "motion/walker_pool.hpp"
#include "site/mesh.hpp"

namespace throng {

/// Free walkers among a crowd's people who are too slow to join it, or have only just woken. With few others awake
/// round them to meet, they stride as its boundary agents do.
class Guests {
 public:
  Guests(const Mesh& mesh, WalkerPool& pool) : mesh_(mesh), pool_(pool) {}

  /// If they are not allowed, or memory is short, they all return to the pool: guests cannot be paged.
  void allow(bool is_allowed);
  bool has_room() const { return is_allowed_ && pool_.has_room_for(walkers_.size() + newcomers_.size() + 1); }
  /// For someone who has already moved in this cycle. They are listed from the next `close_ranks`.
  void add(const Walker& walker) { newcomers_.push_back(walker); }
  /// Drops those who have gone, and lists the newcomers.
  void close_ranks();
  void put_in_mesh_order();

  std::span<Walker> all() { return walkers_; }
  /// From this one, about all who come before a place in the order of the mesh.
  std::span<Walker> before(Vec2 place, std::size_t first);
  void serialise(Archive& archive) { archive(walkers_); }

 private:
  const Mesh& mesh_;
  WalkerPool& pool_;
  bool is_allowed_ = false;
  std::vector<Walker> walkers_;
  std::vector<Walker> newcomers_;
};

}  // namespace throng
