#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "store/inserter.hpp"

struct sqlite3_blob;

namespace throng {

using ChunkId = std::int64_t;

/// Arrays of plain records, kept in the database in place of memory.
class ChunkStore {
 public:
  explicit ChunkStore(SQLite::Database& database);
  ~ChunkStore();
  ChunkStore(const ChunkStore&) = delete;
  ChunkStore& operator=(const ChunkStore&) = delete;

  template <class Records>
  ChunkId put(const Records& records) {
    return put_bytes(std::as_bytes(std::span(records)));
  }
  /// Appends the chunks' records.
  template <class Record>
  void read(const std::vector<ChunkId>& chunks, std::vector<Record>& records) {
    for (const ChunkId chunk : chunks) {
      read_bytes(chunk, [&](std::size_t bytes) {
        const std::size_t before = records.size();
        records.resize(before + bytes / sizeof(Record));
        return static_cast<void*>(records.data() + before);
      });
    }
  }
  /// Reads the chunks, deletes them, and empties the list.
  template <class Record>
  void take(std::vector<ChunkId>& chunks, std::vector<Record>& records) {
    read(chunks, records);
    for (const ChunkId chunk : chunks) erase_.add(chunk);
    chunks.clear();
  }

  /// Lets go of the handle that reads keep open. Needed before a commit.
  void stop_reading();

 private:
  ChunkId put_bytes(std::span<const std::byte> bytes);
  void read_bytes(ChunkId chunk, const std::function<void*(std::size_t)>& make_room);

  SQLite::Database& database_;
  std::unique_ptr<SQLite::Statement> insert_;
  Inserter erase_;
  sqlite3_blob* blob_ = nullptr;
};

}  // namespace throng
