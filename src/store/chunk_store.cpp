#include "store/chunk_store.hpp"

#include <sqlite3.h>

#include <bit>

#include "store/database.hpp"

namespace throng {
namespace {

/// Bytes. A larger row leaves its page, and SQLite would read all of it before writing over it.
constexpr std::size_t largest_reused = 12288;
constexpr std::size_t most_spares = 64;  // of each size

/// Small rows come in a few sizes, at most a quarter too large.
std::size_t row_size_for(std::size_t bytes) {
  if (bytes > largest_reused) return bytes;
  const std::size_t step = std::max<std::size_t>(128, std::bit_floor(bytes) / 4);
  return std::max(step, (bytes + step - 1) / step * step);
}

}  // namespace

ChunkStore::ChunkStore(SQLite::Database& database)
    : database_(database),
      insert_(std::make_unique<SQLite::Statement>(database, "INSERT INTO chunk (data) VALUES (?)")),
      erase_(database, "DELETE FROM chunk WHERE id = ?", 1) {}

ChunkStore::~ChunkStore() { let_go(); }

Chunk ChunkStore::put_bytes(std::span<const std::byte> bytes) {
  const std::size_t size = bytes.size();
  if (size <= largest_reused) {
    if (std::vector<std::int64_t>& spares = spares_[row_size_for(size)]; !spares.empty()) {
      const Chunk chunk{spares.back(), size};
      spares.pop_back();
      if (size > 0) database_.check(sqlite3_blob_write(open(chunk), bytes.data(), static_cast<int>(size), 0));
      return chunk;
    }
    padded_.assign(bytes.begin(), bytes.end());
    padded_.resize(row_size_for(size));
    bytes = padded_;
  }
  insert_->bindNoCopy(1, bytes.data(), static_cast<int>(bytes.size()));
  insert_->exec();
  insert_->reset();
  return {database_.getLastInsertRowid(), size};
}

void ChunkStore::read_bytes(const Chunk& chunk, void* to) {
  if (chunk.bytes > 0) database_.check(sqlite3_blob_read(open(chunk), to, static_cast<int>(chunk.bytes), 0));
}

void ChunkStore::discard(const Chunk& chunk) {
  if (chunk.bytes <= largest_reused) {
    if (std::vector<std::int64_t>& spares = spares_[row_size_for(chunk.bytes)]; spares.size() < most_spares)
      return spares.push_back(chunk.row);
  }
  erase_.add(chunk.row);
}

/// SQLiteCpp has no blob handles, which read and write in place.
sqlite3_blob* ChunkStore::open(const Chunk& chunk) {
  database_.check(blob_ != nullptr
                      ? sqlite3_blob_reopen(blob_, chunk.row)
                      : sqlite3_blob_open(database_.getHandle(), "main", "chunk", "data", chunk.row, 1, &blob_));
  return blob_;
}

void ChunkStore::let_go() { sqlite3_blob_close(std::exchange(blob_, nullptr)); }

}  // namespace throng
