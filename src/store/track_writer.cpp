#include "store/track_writer.hpp"

#include <array>
#include <numeric>

namespace throng {
namespace {

constexpr int block_shift = 32;   // of a row's id, as in the views
constexpr int first_code = 32;    // printable, and one byte of UTF-8 up to 127
constexpr int last_code = 0x7FF;  // two bytes

void append_code(std::string& text, int code) {
  if (code >= 0x80) text += static_cast<char>(0xC0 | code >> 6);
  text += static_cast<char>(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
}

}  // namespace

TrackWriter::TrackWriter(RunFile& file, int quantum_mm, std::int64_t memory)
    : file_(file),
      rows_(file.table("track")),
      per_metre_(1000.0F / static_cast<float>(quantum_mm)),
      most_held_(memory / (2 * sizeof(Sample))),  // vectors may be half empty
      written_block_(static_cast<int>((file.last_id("track") - 1) >> block_shift)) {}

void TrackWriter::begin_frame(int frame) {
  if (frame / block_frames != frame_ / block_frames) flush();
  frame_ = frame;
}

void TrackWriter::spill() {
  for (Shelf& shelf : shelves_) {
    if (!shelf.samples.empty()) shelf.spilled.push_back(file_.chunks().put(shelf.samples));
    shelf.samples = std::vector<Sample>();
  }
  held_ = 0;
}

void TrackWriter::flush() {
  for (std::size_t i = 0; i < shelves_.size(); ++i) {
    Shelf shelf = std::exchange(shelves_[i], {});
    if (!shelf.spilled.empty()) {
      std::vector<Sample> earlier;
      file_.chunks().take(shelf.spilled, earlier);
      shelf.samples.insert(shelf.samples.begin(), earlier.begin(), earlier.end());
    }
    if (!shelf.samples.empty()) write_shelf(i, shelf.samples);
  }
  held_ = 0;
}

void TrackWriter::write_shelf(std::size_t shelf, const std::vector<Sample>& samples) {
  std::array<std::uint32_t, shelf_size + 1> next{};
  for (const Sample& sample : samples) ++next[sample.civilian + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  by_civilian_.resize(samples.size());
  for (const Sample& sample : samples) by_civilian_[next[sample.civilian]++] = sample;

  for (auto first = by_civilian_.begin(), end = first; first != by_civilian_.end(); first = end) {
    for (++end; end != by_civilian_.end() && end->civilian == first->civilian && end->crowd == first->crowd &&
                end->frame == end[-1].frame + 1;)
      ++end;
    write_run(shelf * shelf_size + first->civilian, {first, end});
  }
}

void TrackWriter::write_run(std::uint32_t civilian, std::span<const Sample> run) {
  const int frames = static_cast<int>(run.size());
  const Vector<int> slope = (run.back().position - run.front().position) * block_frames / std::max(1, frames - 1);
  std::array<Vector<int>, block_frames> residuals;
  Bounds<int> range;
  for (int k = 0; k < frames; ++k) range.include(residuals[k] = run[k].position - slope * k / block_frames);
  if (range.longer_side() > last_code - first_code) {
    write_run(civilian, run.first(frames / 2));
    return write_run(civilian, run.subspan(frames / 2));
  }
  const Vector<int> base = range.min - Vector<int>{first_code, first_code};
  path_.clear();
  for (int k = 0; k < frames; ++k) {
    append_code(path_, residuals[k].x - base.x);
    append_code(path_, residuals[k].y - base.y);
  }
  path_.erase(path_.find_last_not_of(static_cast<char>(first_code)) + 1);
  const int block = frame_ / block_frames;
  const int first_frame = block * block_frames + run.front().frame;
  std::optional<std::int64_t> id = next_id;
  if (std::exchange(written_block_, block) != block) id = (std::int64_t{block} << block_shift) + 1;
  rows_.add(id, civilian, first_frame, first_frame + frames - 1,
            run[0].crowd > 0 ? std::optional(run[0].crowd) : std::nullopt, base.x, base.y, slope.x, slope.y, path_);
}

}  // namespace throng
