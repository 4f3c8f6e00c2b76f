#include <osmium/area/geom_assembler.hpp>
#include <osmium/builder/osm_object_builder.hpp>

#include "geometry/osm_extract.hpp"
#include "geometry/wkt.hpp"

namespace throng {
namespace {

using osmium::memory::Buffer;

Ring to_ring(const osmium::NodeRefList& nodes) {
  Path points;
  for (const osmium::NodeRef& node : nodes) points.push_back({node.lon(), node.lat()});
  return tidy_ring(std::move(points));
}

/// Numbers the ways from 1.
Buffer as_buffer(const std::vector<const OsmNodes*>& ways) {
  Buffer buffer(1024);
  for (std::size_t i = 0; i < ways.size(); ++i) {
    {
      osmium::builder::WayBuilder way(buffer);
      way.set_id(static_cast<std::int64_t>(i) + 1);
      osmium::builder::WayNodeListBuilder nodes(way);
      for (const osmium::NodeRef& node : *ways[i]) nodes.add_node_ref(node);
    }
    buffer.commit();
  }
  return buffer;
}

Buffer relation_of(std::size_t ways) {
  Buffer buffer(1024);
  {
    osmium::builder::RelationBuilder relation(buffer);
    osmium::builder::RelationMemberListBuilder members(relation);
    for (std::size_t i = 0; i < ways; ++i)
      members.add_member(osmium::item_type::way, static_cast<std::int64_t>(i) + 1, "");
  }
  buffer.commit();
  return buffer;
}

}  // namespace

Shape assemble_area(const std::vector<const OsmNodes*>& ways) {
  if (ways.empty()) return {};
  osmium::area::AssemblerConfig config;
  config.ignore_invalid_locations = true;
  osmium::area::GeomAssembler assembler(config);
  const Buffer members = as_buffer(ways);
  Buffer assembled(1024);
  if (!(ways.size() == 1 ? assembler(members.get<osmium::Way>(0), assembled)
                         : assembler(relation_of(ways.size()).get<osmium::Relation>(0), members, assembled)))
    return {};
  const auto& area = assembled.get<osmium::Area>(0);
  Shape shape;
  for (const osmium::OuterRing& outer : area.outer_rings()) {
    Polygon polygon{to_ring(outer)};
    if (polygon[0].size() < 3) continue;
    for (const osmium::InnerRing& inner : area.inner_rings(outer)) polygon.push_back(to_ring(inner));
    std::erase_if(polygon, [](const Ring& ring) { return ring.size() < 3; });
    shape.push_back(std::move(polygon));
  }
  return shape;
}

}  // namespace throng
