#pragma once

#include <functional>
#include <map>

#include "base/archive.hpp"
#include "scenario/document.hpp"
#include "store/inserter.hpp"

namespace throng {

class WritableDatabase;

/// A run database being written. Everything between two checkpoints is one transaction.
class RunFile {
 public:
  /// A new file, which keeps the inputs. An empty path gives a temporary one.
  RunFile(const std::string& path, bool replace, const Inputs& inputs);
  /// An unfinished run's file.
  explicit RunFile(const std::string& path);
  ~RunFile();
  RunFile(const RunFile&) = delete;
  RunFile& operator=(const RunFile&) = delete;

  Inputs read_inputs();

  SQLite::Database& database();
  Inserter& table(const std::string& name);
  /// The highest in a table that has had no rows added since the file was opened, or 0.
  std::int64_t last_id(const std::string& name);
  void set_metadata(const std::string& key, const std::string& value);
  void set_cache(std::int64_t bytes);
  /// For sorting, when the indexes are built. Each takes memory.
  void set_threads(int threads);
  void start_syncing();

  using Serialise = std::function<void(Archive&)>;
  void commit();
  /// Stores the state, and commits.
  void checkpoint(const Serialise& state);
  /// False if there is no checkpoint.
  bool restore(const Serialise& state);
  /// Drops what only a resume needs, builds the indexes, and commits.
  void finish();

 private:
  /// Writes the rows that are waiting.
  void settle();
  std::unique_ptr<WritableDatabase> file_;
  std::map<std::string, Inserter> tables_;
};

}  // namespace throng
