#include "store/database.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "base/error.hpp"

namespace throng {
namespace {

namespace fs = std::filesystem;

constexpr int busy_timeout_ms = 10'000;

/// Keeps SQLite from taking a name such as "file:x" or ":memory:" for anything but a file.
std::string plain_path(const std::string& path) { return path.empty() ? path : fs::absolute(path).string(); }

void check_header(SQLite::Database& database, const std::string& path) {
  const FileKind kind = kind_of(database);
  if (kind != FileKind::run && kind != FileKind::sweep) refuse({path}, "this is not a Throng database");
  const int version = database.execAndGet("PRAGMA user_version").getInt();
  if (version > format_version)
    refuse({path}, "a newer Throng wrote this file: its format is {}, and this program reads up to {}", version,
           format_version);
  std::error_code unknown;
  const bool has_log = fs::file_size(path + "-wal", unknown) > 0 && !unknown;
  const auto needed =
      database.execAndGet("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").getInt64();
  if (!has_log && static_cast<std::int64_t>(fs::file_size(path)) < needed) refuse({path}, "the database is truncated");
}

}  // namespace

bool is_damage(const SQLite::Exception& error) { return error.getErrorCode() == SQLITE_CORRUPT; }

FileKind kind_of(SQLite::Database& database) {
  return static_cast<FileKind>(database.execAndGet("PRAGMA application_id").getInt());
}

std::unique_ptr<SQLite::Database> open_to_read(const std::string& path) {
  if (std::error_code unknown; !fs::is_regular_file(path, unknown)) refuse({path}, "there is no such file");
  try {
    auto database = std::make_unique<SQLite::Database>(plain_path(path), SQLite::OPEN_READONLY, busy_timeout_ms);
    check_header(*database, path);
    database->exec("PRAGMA cache_size = -65536");
    return database;
  } catch (const SQLite::Exception& error) {
    if (error.getErrorCode() == SQLITE_NOTADB) refuse({path}, "this is not a Throng database");
    if (is_damage(error)) refuse({path}, "the database is truncated or damaged");
    refuse({path}, "cannot be read: {}", error.what());
  }
}

std::unique_ptr<SQLite::Database> open_to_read(const std::string& path, FileKind kind) {
  auto database = open_to_read(path);
  if (kind_of(*database) != kind)
    refuse({path}, "this is {}", kind == FileKind::run ? "a sweep, not a run" : "a run, not a sweep");
  return database;
}

std::map<std::string, std::string> read_metadata(SQLite::Database& database) {
  std::map<std::string, std::string> values;
  SQLite::Statement rows(database, "SELECT key, value FROM metadata");
  while (rows.executeStep()) values[rows.getColumn(0).getString()] = rows.getColumn(1).getString();
  return values;
}

void write_metadata(SQLite::Database& database, const std::string& key, const std::string& value) {
  SQLite::Statement write(database, "INSERT OR REPLACE INTO metadata VALUES (?, ?)");
  write.bind(1, key);
  write.bind(2, value);
  write.exec();
}

WritableDatabase::Lock::~Lock() {
  if (descriptor >= 0) close(descriptor);
}

void WritableDatabase::lock(const std::string& path, Opening opening) {
  std::error_code unknown;
  const bool exists = fs::exists(path, unknown);
  if (exists && !fs::is_regular_file(path, unknown)) refuse({path}, "this is not a plain file");
  lock_.descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (lock_.descriptor < 0) refuse({path}, "cannot be written: {}", std::strerror(errno));
  if (flock(lock_.descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    refuse({path}, "another run is writing this file");
  if (opening == Opening::existing) return;
  if (opening == Opening::create && fs::file_size(path) > 0) refuse({path}, "the file exists; --force replaces it");
  for (const char* companion : {"-wal", "-shm", "-journal"}) fs::remove(path + companion, unknown);
  fs::resize_file(path, 0);
}

WritableDatabase::WritableDatabase(const std::string& path, FileKind kind, Opening opening) {
  // SQLite's count of its own memory takes a lock at every allocation.
  [[maybe_unused]] static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  if (opening == Opening::existing) open_to_read(path, kind);
  if (!path.empty()) lock(path, opening);
  database_ = std::make_unique<SQLite::Database>(
      plain_path(path), SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE | SQLite::OPEN_NOMUTEX, busy_timeout_ms);
  // The switch to a log writes only the first page. It needs no journal, which a reader could not roll back.
  if (database_->execAndGet("PRAGMA journal_mode").getString() != "wal")
    database_->exec("PRAGMA page_size = 16384; PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = WAL");
  database_->exec("PRAGMA synchronous = NORMAL; PRAGMA secure_delete = OFF; BEGIN IMMEDIATE");
  if (opening != Opening::existing)
    database_->exec(
        fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", static_cast<int>(kind), format_version));
}

void WritableDatabase::commit() { database_->exec("COMMIT; BEGIN IMMEDIATE"); }

void WritableDatabase::close_log() {
  database_->exec("COMMIT");
  database_->setBusyTimeout(0);
  database_->tryExec("PRAGMA journal_mode = DELETE");
}

}  // namespace throng
