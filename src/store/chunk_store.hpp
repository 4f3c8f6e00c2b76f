#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "base/archive.hpp"

namespace throng {

struct Chunk {
  /// 0 for no records.
  std::int64_t row = 0;
  /// The row may be longer.
  std::size_t bytes = 0;
  std::size_t shard = 0;
};

/// Arrays of plain records, kept in temporary SQLite databases in place of memory. Any thread may call.
class ChunkStore {
 public:
  explicit ChunkStore(std::int64_t cache_bytes);
  ~ChunkStore();
  ChunkStore(const ChunkStore&) = delete;
  ChunkStore& operator=(const ChunkStore&) = delete;

  /// Callers with different `spread` seldom wait for each other.
  template <class Record>
  Chunk put(const std::vector<Record>& records, std::size_t spread) {
    return put_bytes(std::as_bytes(std::span(records)), spread % shards_.size());
  }
  /// Appends the chunk's records.
  template <class Record>
  void read(const Chunk& chunk, std::vector<Record>& records) {
    const std::size_t before = records.size();
    records.resize(before + chunk.bytes / sizeof(Record));
    read_bytes(chunk, records.data() + before);
  }
  /// Gives up the row, and empties the handle.
  void discard(Chunk& chunk);
  /// Saves the chunk's records in a checkpoint, or restores them into an empty handle.
  void serialise(Archive& archive, Chunk& chunk);
  /// With the spare ones.
  std::int64_t rows() const;

 private:
  class Shard;

  Chunk put_bytes(std::span<const std::byte> bytes, std::size_t shard);
  void read_bytes(const Chunk& chunk, void* to);

  std::array<std::unique_ptr<Shard>, 7> shards_;
};

/// A list that is either in memory or, while it rests, in a chunk.
template <class Record>
struct Pageable : std::vector<Record> {
  Chunk page;

  std::size_t count() const { return this->size() + page.bytes / sizeof(Record); }
  void page_out(ChunkStore& chunks, std::size_t spread) {
    if (this->empty()) return;
    page = chunks.put<Record>(*this, spread);
    std::vector<Record>().swap(*this);
  }
  void page_in(ChunkStore& chunks) {
    if (page.row == 0) return;
    chunks.read<Record>(page, *this);
    chunks.discard(page);
  }
  /// The records, in `spare` if they had to be read.
  std::span<const Record> view(ChunkStore& chunks, std::vector<Record>& spare) const {
    if (page.row == 0) return *this;
    spare.clear();
    chunks.read(page, spare);
    return spare;
  }
  void serialise(Archive& archive, ChunkStore& chunks) {
    archive(static_cast<std::vector<Record>&>(*this));
    chunks.serialise(archive, page);
  }
};

}  // namespace throng
