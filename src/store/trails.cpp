#include "store/trails.hpp"

#include <array>

#include "store/codes.hpp"

namespace throng {

int Trails::open() {
  if (spare_.empty()) {
    const std::size_t first = heads_.size();
    // Doubling would leave too much of a large store unused.
    if (first + side_by_side > heads_.capacity()) {
      heads_.reserve(first + first / 2 + side_by_side);
      offsets_.reserve(heads_.capacity() * row_frames_);
    }
    heads_.resize(first + side_by_side);
    offsets_.resize(heads_.size() * row_frames_);
    for (std::size_t trail = heads_.size(); trail-- > first;) spare_.push_back(static_cast<int>(trail));
  }
  const int trail = spare_.back();
  spare_.pop_back();
  return trail;
}

void Trails::write(int trail, Journal& journal) {
  if (trail == none || heads_[trail].frames == 0) return;
  Head& head = heads_[trail];
  std::array<Offset, block_frames> run;
  const Offset* first = &offsets_[place_of(trail, head.first_frame)];
  for (int k = 0; k < head.frames; ++k) run[k] = first[k * side_by_side];
  write_run(head, head.first_frame, std::span(run).first(std::exchange(head.frames, 0)), journal);
}

void Trails::write_run(const Head& head, int first_frame, std::span<const Offset> run, Journal& journal) {
  constexpr int first_code = 32;    // printable, and one byte of UTF-8 up to 127
  constexpr int last_code = 0x7FF;  // two bytes
  const int frames = static_cast<int>(run.size());
  const auto at = [&](int k) { return Vector<int>{run[k].x, run[k].y}; };
  const Vector<int> slope = (at(frames - 1) - at(0)) * block_frames / std::max(1, frames - 1);
  std::array<Vector<int>, block_frames> residuals;
  Bounds<int> range;
  for (int k = 0; k < frames; ++k) range.include(residuals[k] = at(k) - slope * k / block_frames);
  if (range.longer_side() > last_code - first_code) {
    write_run(head, first_frame, run.first(frames / 2), journal);
    return write_run(head, first_frame + frames / 2, run.subspan(frames / 2), journal);
  }
  const Vector<int> base = range.min - Vector<int>{first_code, first_code};
  std::array<char, 4 * block_frames> path;
  char* end = path.data();
  for (int k = 0; k < frames; ++k) end = put_code(put_code(end, residuals[k].x - base.x), residuals[k].y - base.y);
  while (end != path.data() && end[-1] == first_code) --end;
  journal.tracks.push_back({head.civilian, first_frame, first_frame + frames - 1, head.crowd, head.start + base, slope,
                            journal.keep({path.data(), end}), head.level});
}

void Trails::end(int& trail, Journal& journal) {
  write(trail, journal);
  drop(std::exchange(trail, none));
}

int Trails::copy(const Trails& other, int trail) {
  if (trail == none) return none;
  const int own = open();
  const Head& head = heads_[own] = other.heads_[trail];
  const Offset* from = &other.offsets_[place_of(trail, head.first_frame)];
  Offset* to = &offsets_[place_of(own, head.first_frame)];
  for (int k = 0; k < head.frames; ++k) to[k * side_by_side] = from[k * side_by_side];
  return own;
}

void Trails::drop(int trail) {
  if (trail == none) return;
  heads_[trail].frames = 0;
  spare_.push_back(trail);
}

void Trails::clear() {
  heads_.clear();
  offsets_.clear();
  spare_.clear();
}

void Trails::page_out(ChunkStore& chunks, std::size_t spread) {
  heads_.page_out(chunks, spread);
  offsets_.page_out(chunks, spread);
}

void Trails::page_in(ChunkStore& chunks) {
  heads_.page_in(chunks);
  offsets_.page_in(chunks);
}

void Trails::serialise(Archive& archive, ChunkStore& chunks) {
  heads_.serialise(archive, chunks);
  offsets_.serialise(archive, chunks);
  archive(spare_);
}

}  // namespace throng
