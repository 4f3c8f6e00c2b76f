#pragma once

#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Statement.h>

#include <map>
#include <memory>
#include <string>

namespace throng {

/// The values are those of PRAGMA application_id.
enum class FileKind { run = 0x54687252, sweep = 0x54687253 };

constexpr int format_version = 2;

/// Opens a database of Throng's read-only. A missing, truncated, foreign or newer file is refused untouched.
std::unique_ptr<SQLite::Database> open_to_read(const std::string& path);
/// Also refuses the other kind of file.
std::unique_ptr<SQLite::Database> open_to_read(const std::string& path, FileKind kind);
bool is_damage(const SQLite::Exception& error);
/// A full disk, or one that fails.
bool is_disk_fault(const SQLite::Exception& error);
/// SQLite's message. That of a disk fault also says where the temporary files are, since SQLite does not tell which
/// file it was writing.
std::string explain(const SQLite::Exception& error);
/// For the whole process, so call it before any thread uses SQLite. SQLITE_TMPDIR, if set, comes first.
void keep_temporary_files_beside(const std::string& output);
int format_of(SQLite::Database& database);
FileKind kind_of(SQLite::Database& database);
std::map<std::string, std::string> read_metadata(SQLite::Database& database);
void write_metadata(SQLite::Database& database, const std::string& key, const std::string& value);

/// A database that this process alone may write. Others can read what has been committed.
class WritableDatabase {
 public:
  enum class Opening { create, replace, existing };

  /// An empty path gives a temporary file. A transaction is open from the start.
  WritableDatabase(const std::string& path, FileKind kind, Opening opening);

  SQLite::Database& get() { return *database_; }
  /// Has the disk begin on what is in the log so far, so that the commit need not wait for all of it.
  void start_syncing();
  /// Commits, and begins the next transaction.
  void commit();
  /// Commits, and leaves one whole file with no write-ahead log. Nothing may be written afterwards.
  void close_log();

 private:
  struct Lock {
    Lock() = default;
    ~Lock();
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    int descriptor = -1;
  };

  void lock(const std::string& path, Opening opening);
  void replace_with_whole_copy(const std::string& copy);

  /// With links followed: SQLite keeps the log beside the file itself.
  std::string real_path_;
  /// Outlives the connection: closing any descriptor of a file drops SQLite's own locks on it.
  Lock lock_;
  std::int64_t synced_bytes_ = 0;
  std::unique_ptr<SQLite::Database> database_;
};

}  // namespace throng
