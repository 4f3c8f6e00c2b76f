#include "geometry/osm_extract.hpp"

#include <algorithm>

namespace throng {
namespace {

/// Overpass can give an object twice, once without its tags, and files that were joined can give two versions.
template <class Entries>
void keep_the_best_of_each(Entries& entries) {
  const auto is_before = [](const auto& a, const auto& b) {
    if (a.id != b.id) return a.id < b.id;
    return std::tuple(a.version, a.meaning != nullptr, a.nodes.size()) >
           std::tuple(b.version, b.meaning != nullptr, b.nodes.size());
  };
  if (!std::is_sorted(entries.begin(), entries.end(), is_before))
    std::stable_sort(entries.begin(), entries.end(), is_before);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (kept > 0 && entries[kept - 1].id == entries[i].id) {
      // As from `out tags` and then `out skel`.
      if (entries[kept - 1].nodes.empty()) entries[kept - 1].nodes = std::move(entries[i].nodes);
    } else if (kept++ != i) {
      entries[kept - 1] = std::move(entries[i]);
    }
  }
  entries.resize(kept);
  std::erase_if(entries, [](const auto& entry) { return entry.is_deleted; });
}

std::unique_ptr<OsmMeaning> if_it_matters(OsmMeaning meaning) {
  return meaning.matters() ? std::make_unique<OsmMeaning>(std::move(meaning)) : nullptr;
}

}  // namespace

void OsmExtract::add(OsmObject object, const OsmTags& tags) {
  Entry entry{object.id, object.version, object.is_deleted, std::move(object.nodes), nullptr};
  if (object.type == OsmObject::Type::way) {
    if (!tags.pairs.empty()) entry.meaning = if_it_matters(meaning_of_way(tags));
    ways.push_back(std::move(entry));
  } else if (object.type == OsmObject::Type::relation) {
    entry.meaning = if_it_matters(meaning_of_relation(tags));
    if (!entry.meaning) object.members = {};
    relations.push_back({std::move(entry), std::move(object.members)});
  } else if (!object.is_deleted) {
    if (object.location.valid()) nodes_.emplace_back(object.id, object.location);
    if (!tags.pairs.empty()) entry.meaning = if_it_matters(meaning_of_node(tags));
    if (!entry.meaning) return;
    entry.nodes = {{object.id, object.location}};
    marked_nodes.push_back(std::move(entry));
  }
}

void OsmExtract::complete() {
  const auto by_id = [](const osmium::NodeRef& a, const osmium::NodeRef& b) { return a.ref() < b.ref(); };
  if (!std::is_sorted(nodes_.begin(), nodes_.end(), by_id)) std::stable_sort(nodes_.begin(), nodes_.end(), by_id);
  keep_the_best_of_each(marked_nodes);
  keep_the_best_of_each(ways);
  keep_the_best_of_each(relations);
  for (Entry& entry : ways) {
    for (osmium::NodeRef& node : entry.nodes) {
      if (node.location().valid()) continue;
      const auto after = std::upper_bound(nodes_.begin(), nodes_.end(), node, by_id);
      if (after != nodes_.begin() && std::prev(after)->ref() == node.ref()) node = *std::prev(after);
    }
  }
  nodes_ = {};
}

const OsmExtract::Entry* OsmExtract::way(std::int64_t id) const {
  const auto found = std::partition_point(ways.begin(), ways.end(), [&](const Entry& entry) { return entry.id < id; });
  return found != ways.end() && found->id == id ? &*found : nullptr;
}

}  // namespace throng
