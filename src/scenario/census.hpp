#pragma once

#include "geometry/box_index.hpp"
#include "scenario/shape_reader.hpp"

namespace throng {

/// Reads populations with a `count_property`: a file of features, such as a grid's cells, each with its count.
class CensusReader {
 public:
  CensusReader(Document& document, ShapeReader& shapes, Scenario& scenario)
      : document_(document), shapes_(shapes), scenario_(scenario) {}

  /// Adds a population like `common` for each feature, with the share of its people that is on the map.
  void read(const Section& section, const Population& common);

 private:
  bool holds_a_building(const Shape& cell);

  Document& document_;
  ShapeReader& shapes_;
  Scenario& scenario_;
  std::vector<Box> building_centres_;
  std::optional<BoxIndex> buildings_;
};

/// Whether a CensusReader made it. Nobody drew such an area, so one that reaches no exit is left out, not refused.
bool is_census_cell(const Population& people);
void warn_of_cut_off_cells(const std::vector<const Population*>& cells, Warnings& warnings);

}  // namespace throng
