#pragma once

#include "store/journal.hpp"
#include "store/run_file.hpp"

namespace throng {

class CivilianTable {
 public:
  CivilianTable(RunFile& file, Point origin);

  void insert(const Newcomer& person, const Standing& standing);
  /// Updates wait, and are applied in key order: at random, SQLite is many times slower.
  void update(const Standing& standing);
  void flush();

 private:
  template <class Write>
  void with_columns(const Standing& standing, Write&& write) const;

  Point origin_;
  Inserter& inserts_;
  Inserter updates_;
  std::vector<Standing> pending_;
};

}  // namespace throng
