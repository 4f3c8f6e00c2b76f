#include "store/chunk_store.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <bit>
#include <mutex>
#include <optional>

#include "store/database.hpp"

namespace throng {
namespace {

constexpr std::size_t most_spares = 256;  // of each size

/// Rows come in a few sizes, at most an eighth too large.
std::size_t row_size_for(std::size_t bytes) {
  const std::size_t step = std::max<std::size_t>(128, std::bit_floor(bytes) / 8);
  return (bytes + step - 1) / step * step;
}

}  // namespace

/// One database, opened when it is first written. SQLite puts it on disk only once it outgrows its cache.
class ChunkStore::Shard {
 public:
  explicit Shard(std::int64_t cache_bytes) : cache_bytes_(cache_bytes) {}
  ~Shard() { sqlite3_blob_close(blob_); }
  Shard(const Shard&) = delete;
  Shard& operator=(const Shard&) = delete;

  std::int64_t put(std::span<const std::byte> bytes) {
    const std::scoped_lock lock(mutex_);
    if (!tables_) tables_.emplace(cache_bytes_);
    const std::size_t size = row_size_for(bytes.size());
    std::vector<std::int64_t>& spares = spares_[size];
    if (spares.empty()) {
      tables_->insert.bind(1, static_cast<std::int64_t>(size));
      run(tables_->insert);
      spares.push_back(tables_->database.getLastInsertRowid());
    }
    const std::int64_t row = spares.back();
    spares.pop_back();
    tables_->database.check(sqlite3_blob_write(open(row), bytes.data(), static_cast<int>(bytes.size()), 0));
    return row;
  }

  void read(const Chunk& chunk, void* to) {
    const std::scoped_lock lock(mutex_);
    if (tables_) tables_->database.check(sqlite3_blob_read(open(chunk.row), to, static_cast<int>(chunk.bytes), 0));
  }

  void discard(const Chunk& chunk) {
    const std::scoped_lock lock(mutex_);
    std::vector<std::int64_t>& spares = spares_[row_size_for(chunk.bytes)];
    if (!tables_ || spares.size() < most_spares) return spares.push_back(chunk.row);
    sqlite3_blob_close(std::exchange(blob_, nullptr));
    tables_->erase.bind(1, chunk.row);
    run(tables_->erase);
  }

  std::int64_t rows() {
    const std::scoped_lock lock(mutex_);
    return tables_ ? tables_->database.execAndGet("SELECT count(*) FROM chunk").getInt64() : 0;
  }

 private:
  struct Tables {
    explicit Tables(std::int64_t cache_bytes)
        : database(create(cache_bytes)),
          insert(database, "INSERT INTO chunk (data) VALUES (zeroblob(?))"),
          erase(database, "DELETE FROM chunk WHERE id = ?") {}

    static SQLite::Database create(std::int64_t cache_bytes) {
      SQLite::Database made("", SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE | SQLite::OPEN_NOMUTEX);
      made.exec(fmt::format(
          "PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA secure_delete = OFF; PRAGMA cache_size = -{};"
          "BEGIN; CREATE TABLE chunk (id INTEGER PRIMARY KEY, data BLOB NOT NULL)",
          cache_bytes / 1024));
      return made;
    }

    SQLite::Database database;
    SQLite::Statement insert;
    SQLite::Statement erase;
  };

  static void run(SQLite::Statement& statement) {
    statement.exec();
    statement.reset();
  }
  /// SQLiteCpp has no blob handles, which read and write in place.
  sqlite3_blob* open(std::int64_t row) {
    if (!tables_) return nullptr;
    SQLite::Database& database = tables_->database;
    database.check(blob_ != nullptr ? sqlite3_blob_reopen(blob_, row)
                                    : sqlite3_blob_open(database.getHandle(), "main", "chunk", "data", row, 1, &blob_));
    return blob_;
  }

  std::int64_t cache_bytes_;
  std::mutex mutex_;
  std::optional<Tables> tables_;
  sqlite3_blob* blob_ = nullptr;
  /// Rows to write over, by their size. That costs far less than to delete one and insert another.
  std::map<std::size_t, std::vector<std::int64_t>> spares_;
};

ChunkStore::ChunkStore(std::int64_t cache_bytes) {
  for (auto& shard : shards_) shard = std::make_unique<Shard>(cache_bytes / std::ssize(shards_));
}

ChunkStore::~ChunkStore() = default;

Chunk ChunkStore::put_bytes(std::span<const std::byte> bytes, std::size_t shard) {
  return bytes.empty() ? Chunk{} : Chunk{shards_[shard]->put(bytes), bytes.size(), shard};
}

void ChunkStore::read_bytes(const Chunk& chunk, void* to) {
  if (chunk.row != 0) shards_[chunk.shard]->read(chunk, to);
}

void ChunkStore::discard(Chunk& chunk) {
  if (chunk.row != 0) shards_[chunk.shard]->discard(std::exchange(chunk, {}));
}

void ChunkStore::serialise(Archive& archive, Chunk& chunk) {
  std::vector<std::byte> bytes;
  read(chunk, bytes);
  archive(bytes, chunk.shard);
  if (chunk.row == 0) chunk = put(bytes, chunk.shard);
}

std::int64_t ChunkStore::rows() const {
  std::int64_t total = 0;
  for (const auto& shard : shards_) total += shard->rows();
  return total;
}

}  // namespace throng
