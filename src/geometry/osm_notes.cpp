#include "geometry/osm_notes.hpp"

#include <algorithm>
#include <map>

namespace throng {
namespace {

constexpr int places_shown = 3;

/// Degrees. The part of an object that the file lacks may run into the box from a known node outside it.
double reach_of(const OsmNote& note) {
  constexpr double long_segment = 0.002;  // about 200 m
  return note.kind.find("with missing") == std::string_view::npos ? 0 : long_segment;
}

std::string place_of(const OsmNote& note, const Box& cut) {
  if (note.where.empty()) return note.object;
  const auto inside = std::find_if(note.where.begin(), note.where.end(), [&](Point p) { return cut.contains(p); });
  const Point p = inside == note.where.end() ? note.where[0] : *inside;
  return fmt::format("{} at ({:.5f}, {:.5f})", note.object, p.x, p.y);
}

}  // namespace

Warnings warnings_of(const std::vector<OsmNote>& notes, const Box& cut, const std::string& file) {
  struct Tally {
    int count = 0;
    std::string places;
  };
  std::map<std::string_view, Tally> kinds;
  for (const OsmNote& note : notes) {
    if (!note.where.empty() && !Box::of(note.where).grown(reach_of(note)).overlaps(cut)) continue;
    Tally& tally = kinds[note.kind];
    if (++tally.count <= places_shown) tally.places += (tally.count > 1 ? ", " : "") + place_of(note, cut);
  }
  Warnings warnings;
  for (const auto& [kind, tally] : kinds) {
    const std::string more = tally.count > places_shown ? fmt::format(" and {} more", tally.count - places_shown) : "";
    warnings.push_back(Place{file}.says(fmt::format("{} {}: {}{}", tally.count, kind, tally.places, more)));
  }
  return warnings;
}

}  // namespace throng
