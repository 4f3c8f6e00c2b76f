#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "store/inserter.hpp"

struct sqlite3_blob;

namespace throng {

struct Chunk {
  std::int64_t row = 0;
  /// The row may be longer.
  std::size_t bytes = 0;
};

/// Arrays of plain records, kept in the database in place of memory.
class ChunkStore {
 public:
  explicit ChunkStore(SQLite::Database& database);
  ~ChunkStore();
  ChunkStore(const ChunkStore&) = delete;
  ChunkStore& operator=(const ChunkStore&) = delete;

  template <class Records>
  Chunk put(const Records& records) {
    return put_bytes(std::as_bytes(std::span(records)));
  }
  /// Appends the chunks' records.
  template <class Record>
  void read(const std::vector<Chunk>& chunks, std::vector<Record>& records) {
    for (const Chunk& chunk : chunks) {
      const std::size_t before = records.size();
      records.resize(before + chunk.bytes / sizeof(Record));
      read_bytes(chunk, records.data() + before);
    }
  }
  /// Reads the chunks, gives up their rows, and empties the list.
  template <class Record>
  void take(std::vector<Chunk>& chunks, std::vector<Record>& records) {
    read(chunks, records);
    for (const Chunk& chunk : chunks) discard(chunk);
    chunks.clear();
  }

  /// Closes the handle that is kept open on the last row used. Needed before a commit.
  void let_go();

 private:
  Chunk put_bytes(std::span<const std::byte> bytes);
  void read_bytes(const Chunk& chunk, void* to);
  void discard(const Chunk& chunk);
  sqlite3_blob* open(const Chunk& chunk);

  SQLite::Database& database_;
  std::unique_ptr<SQLite::Statement> insert_;
  Inserter erase_;
  sqlite3_blob* blob_ = nullptr;
  /// Rows to write over, by their size. That costs far less than to delete one and insert another.
  std::map<std::size_t, std::vector<std::int64_t>> spares_;
  std::vector<std::byte> padded_;
};

}  // namespace throng
