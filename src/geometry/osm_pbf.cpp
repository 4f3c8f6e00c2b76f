#include <osmium/io/pbf_input.hpp>

#include "geometry/osm_extract.hpp"

namespace throng {
namespace {

OsmObject object_of(const osmium::OSMObject& read) {
  OsmObject object{.id = read.id()};
  if (read.type() == osmium::item_type::node) {
    object.location = static_cast<const osmium::Node&>(read).location();
  } else if (read.type() == osmium::item_type::way) {
    const osmium::WayNodeList& nodes = static_cast<const osmium::Way&>(read).nodes();
    object.type = OsmObject::Type::way;
    object.nodes.assign(nodes.begin(), nodes.end());
  } else {
    object.type = OsmObject::Type::relation;
    for (const osmium::RelationMember& member : static_cast<const osmium::Relation&>(read).members()) {
      if (member.type() == osmium::item_type::way) object.members.push_back({member.ref()});
    }
  }
  return object;
}

}  // namespace

void read_osm_pbf(std::string_view bytes, OsmExtract& extract) {
  osmium::io::Reader reader(osmium::io::File(bytes.data(), bytes.size(), "pbf"), osmium::io::read_meta::no);
  const osmium::io::Header header = reader.header();
  if (header.has_multiple_object_versions())
    throw std::runtime_error("it holds the map's history; 'osmium time-filter' makes a map of it");
  for (const osmium::Box& box : header.boxes()) {
    if (box.valid())
      extract.boxes.push_back(
          {{box.bottom_left().lon(), box.bottom_left().lat()}, {box.top_right().lon(), box.top_right().lat()}});
  }
  OsmTags tags;
  while (const osmium::memory::Buffer buffer = reader.read()) {
    for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) {
      tags.pairs.clear();
      for (const osmium::Tag& tag : object.tags()) tags.pairs.emplace_back(tag.key(), tag.value());
      extract.add(object_of(object), tags);
    }
  }
  reader.close();
}

}  // namespace throng
