#include "geometry/box_index.hpp"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <array>
#include <numeric>

namespace throng {

struct BoxIndex::Tree {
  Tree() = default;
  ~Tree() {
    GEOSSTRtree_destroy_r(geos, tree);
    GEOS_finish_r(geos);
  }
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;

  /// GEOS takes a box as any geometry that spans it, and keeps only the box.
  auto diagonal(const Box& box) const {
    const std::array ends{box.min.x, box.min.y, box.max.x, box.max.y};
    const auto destroy = [this](GEOSGeometry* line) { GEOSGeom_destroy_r(geos, line); };
    return std::unique_ptr<GEOSGeometry, decltype(destroy)>(
        GEOSGeom_createLineString_r(geos, GEOSCoordSeq_copyFromBuffer_r(geos, ends.data(), 2, 0, 0)), destroy);
  }

  GEOSContextHandle_t geos = GEOS_init_r();
  GEOSSTRtree* tree = GEOSSTRtree_create_r(geos, 10);
  /// The tree's items point into this.
  std::vector<std::size_t> indices;
};

BoxIndex::BoxIndex(const std::vector<Box>& boxes) : tree_(std::make_shared<Tree>()) {
  tree_->indices.resize(boxes.size());
  std::iota(tree_->indices.begin(), tree_->indices.end(), 0);
  for (std::size_t& index : tree_->indices)
    GEOSSTRtree_insert_r(tree_->geos, tree_->tree, tree_->diagonal(boxes[index]).get(), &index);
}

std::vector<std::size_t> BoxIndex::overlapping(const Box& box) const {
  std::vector<std::size_t> found;
  const auto note = [](void* index, void* list) {
    static_cast<std::vector<std::size_t>*>(list)->push_back(*static_cast<std::size_t*>(index));
  };
  GEOSSTRtree_query_r(tree_->geos, tree_->tree, tree_->diagonal(box).get(), note, &found);
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace throng
