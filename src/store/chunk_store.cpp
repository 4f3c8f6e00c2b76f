#include "store/chunk_store.hpp"

#include <sqlite3.h>

#include "store/database.hpp"

namespace throng {

ChunkStore::ChunkStore(SQLite::Database& database)
    : database_(database),
      insert_(std::make_unique<SQLite::Statement>(database, "INSERT INTO chunk (data) VALUES (?)")),
      erase_(database, "DELETE FROM chunk WHERE id = ?", 1) {}

ChunkStore::~ChunkStore() { stop_reading(); }

ChunkId ChunkStore::put_bytes(std::span<const std::byte> bytes) {
  insert_->bindNoCopy(1, bytes.empty() ? static_cast<const void*>("") : bytes.data(), static_cast<int>(bytes.size()));
  insert_->exec();
  insert_->reset();
  return database_.getLastInsertRowid();
}

void ChunkStore::read_bytes(ChunkId chunk, const std::function<void*(std::size_t)>& make_room) {
  // SQLiteCpp has no blob handles, which read straight into place.
  database_.check(blob_ != nullptr
                      ? sqlite3_blob_reopen(blob_, chunk)
                      : sqlite3_blob_open(database_.getHandle(), "main", "chunk", "data", chunk, 0, &blob_));
  const int size = sqlite3_blob_bytes(blob_);
  if (size > 0) database_.check(sqlite3_blob_read(blob_, make_room(size), size, 0));
}

void ChunkStore::stop_reading() { sqlite3_blob_close(std::exchange(blob_, nullptr)); }

}  // namespace throng
