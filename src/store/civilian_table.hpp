#pragma once

#include "store/journal.hpp"
#include "store/run_file.hpp"

namespace throng {

class CivilianTable {
 public:
  /// Null for a run with no ground.
  CivilianTable(RunFile& file, const Storeys* storeys);

  void insert(const Newcomer& person, const Standing& standing);
  /// Updates wait, and are applied in key order: at random, SQLite is many times slower.
  void update(const Standing& standing);
  void flush();

 private:
  template <class Write>
  void with_columns(const Standing& standing, Write&& write) const;

  Point in_plan(Vec2 p) const { return storeys_ != nullptr ? storeys_->in_plan(p) : to_point(p); }

  const Storeys* storeys_;
  Inserter& levels_;
  Inserter& inserts_;
  Inserter updates_;
  std::vector<Standing> pending_;
};

}  // namespace throng
