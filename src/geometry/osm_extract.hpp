#pragma once

#include <deque>
#include <memory>
#include <osmium/osm/node_ref.hpp>

#include "geometry/osm_tags.hpp"

namespace throng {

using OsmNodes = std::vector<osmium::NodeRef>;

/// A node, way or relation as a file gives it.
struct OsmObject {
  enum class Type { node, way, relation };
  /// A way of a relation. Overpass's `out geom` gives its points in place.
  struct Member {
    std::int64_t id = 0;
    OsmNodes nodes;
  };

  Type type = Type::node;
  std::int64_t id = 0;
  std::int64_t version = 0;
  bool is_deleted = false;
  osmium::Location location = osmium::Location();
  OsmNodes nodes;
  std::vector<Member> members;
};

/// A file's objects, whatever its format and order, with their tags reduced to what they mean.
class OsmExtract {
 public:
  struct Entry {
    std::int64_t id;
    std::int64_t version;
    bool is_deleted;
    OsmNodes nodes;
    /// Null if it means nothing for the ground.
    std::unique_ptr<OsmMeaning> meaning;
  };
  struct Relation : Entry {
    std::vector<OsmObject::Member> members;
  };

  void add(OsmObject object, const OsmTags& tags);
  /// Sorts by id, keeps one of each object, drops the deleted, and gives ways the locations of their nodes.
  void complete();
  /// Null if the file lacks it.
  const Entry* way(std::int64_t id) const;

  std::vector<Box> boxes;
  /// What the server had to say.
  std::vector<std::string> remarks;
  std::vector<Entry> marked_nodes;
  std::deque<Entry> ways;
  std::vector<Relation> relations;

 private:
  /// A deque grows with no second copy, and these are most of a map.
  std::deque<osmium::NodeRef> nodes_;
};

/// Each throws std::exception if the file is malformed.
void read_osm_pbf(std::string_view bytes, OsmExtract& extract);
/// XML, which may be in gzip or bzip2. Hands JSON on.
void read_osm_text(std::string_view bytes, OsmExtract& extract);
void read_osm_json(std::string_view text, OsmExtract& extract);

/// The polygons, in degrees, that these ways enclose. Empty if they do not close.
Shape assemble_area(const std::vector<const OsmNodes*>& ways);

}  // namespace throng
