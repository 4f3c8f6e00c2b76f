#pragma once

#include "people/civilian.hpp"
#include "store/run_file.hpp"

namespace throng {

enum class Status : std::uint8_t { inside, evacuated, injured };

/// The columns of `civilian` that change.
struct Standing {
  std::uint32_t id = 0;
  /// In the crowd's frame, or on the site if the crowd is 0.
  Vec2 place;
  std::uint32_t crowd = 0;
  /// A frame, or -1 when awake.
  int dormant_since = -1;
  float dose = 0;
  Status status = Status::inside;
  std::int16_t exit = -1;
  float end_time = 0;
};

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
