#include "geometry/geojson.hpp"

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "geometry/wkt.hpp"

namespace throng {
namespace {

using Json = nlohmann::json;

const Json& member(const Json& object, const char* name) {
  static const Json missing;
  return object.is_object() && object.contains(name) ? object[name] : missing;
}

std::string type_of(const Json& object) {
  const Json& type = member(object, "type");
  return type.is_string() ? lower_case(trim(type.get<std::string>())) : "";
}

class GeoJsonReader {
 public:
  explicit GeoJsonReader(const std::string& file) : file_(file) {}

  Features read(const Json& root) {
    if (const Json& crs = member(root, "crs"); !crs.is_null()) {
      const Json& name = member(member(crs, "properties"), "name");
      if (!name.is_string()) refuse({file_}, "'crs' needs properties.name, such as \"EPSG:32632\"");
      found_.crs = name.get<std::string>();
    }
    if (type_of(root) == "featurecollection") {
      for (const Json& item : array(member(root, "features"), "features")) feature(item);
    } else {
      feature(root);
    }
    return std::move(found_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    refuse({file_}, "feature {}: {}", std::max(1, number_), cause);
  }

  const Json& array(const Json& value, const char* what) const {
    if (!value.is_array()) fail(fmt::format("'{}' must be an array", what));
    return value;
  }

  double coordinate(const Json& value) const {
    if (!value.is_number() || std::abs(value.get<double>()) > limits::coordinate) {
      fail(fmt::format("{} is not a coordinate", value.dump().substr(0, 40)));
    }
    return value.get<double>();
  }

  void polygon(const Json& rings, Shape& shape) {
    Polygon read;
    for (const Json& ring : array(rings, "coordinates")) {
      Path points;
      for (const Json& position : array(ring, "coordinates")) {
        if (array(position, "coordinates").size() < 2) fail("a position needs two numbers");
        if (++vertices_ > limits::vertices) fail(fmt::format("more than {} vertices", limits::vertices));
        points.push_back({coordinate(position[0]), coordinate(position[1])});
      }
      read.push_back(tidy_ring(std::move(points)));
      if (read.back().size() < 3) fail("a ring needs three different points");
    }
    if (!read.empty()) shape.push_back(std::move(read));
  }

  void geometry(const Json& object, Shape& shape) {
    const std::string type = type_of(object);
    if (type == "polygon") {
      polygon(member(object, "coordinates"), shape);
    } else if (type == "multipolygon") {
      for (const Json& rings : array(member(object, "coordinates"), "coordinates")) polygon(rings, shape);
    } else if (type == "geometrycollection") {
      for (const Json& part : array(member(object, "geometries"), "geometries")) geometry(part, shape);
    } else if (!object.is_null() && !type.ends_with("point") && !type.ends_with("linestring")) {
      fail(fmt::format("'{}' is not a GeoJSON geometry type", type));
    }
  }

  void feature(const Json& object) {
    Feature read{.number = ++number_};
    geometry(type_of(object) == "feature" ? member(object, "geometry") : object, read.shape);
    if (read.shape.empty()) {
      ++found_.skipped;
      return;
    }
    for (const auto& [name, value] : member(object, "properties").items()) {
      if (value.is_string() || value.is_number())
        read.properties[lower_case(trim(name))] = value.is_string() ? value.get<std::string>() : value.dump();
    }
    found_.areas.push_back(std::move(read));
  }

  const std::string& file_;
  int number_ = 0;
  std::size_t vertices_ = 0;
  Features found_;
};

}  // namespace

Features read_geojson(std::string_view text, const std::string& file) {
  const auto limit_nesting = [&](int depth, Json::parse_event_t, Json&) {
    if (depth > limits::nesting) refuse({file}, "JSON nests more than {} deep", limits::nesting);
    return true;
  };
  try {
    return GeoJsonReader(file).read(Json::parse(text, limit_nesting, true, true));
  } catch (const Json::parse_error& error) {
    const std::string_view cause = error.what();
    refuse({file, line_at(text, error.byte)}, "broken JSON: {}", cause.substr(cause.find(": ") + 2));
  } catch (const Json::exception& error) {
    refuse({file}, "broken JSON: {}", error.what());
  }
}

}  // namespace throng
