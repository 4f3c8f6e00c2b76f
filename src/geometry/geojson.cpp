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

/// The parser's own callback could do this, but with one it scans an array again after each of its objects.
void refuse_deep_nesting(std::string_view text, const std::string& file) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"') {
      for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1 : 0;
    } else if (letter == '/') {
      at = text.substr(at, 2) == "/*" ? std::min(text.find("*/", at + 2), text.size()) + 1
                                      : std::min(text.find_first_of("\r\n", at), text.size());
    } else if (letter == ']' || letter == '}') {
      --depth;
    } else if ((letter == '[' || letter == '{') && depth++ > limits::nesting) {
      refuse({file, line_at(text, at)}, "JSON nests more than {} deep", limits::nesting);
    }
  }
}

class GeoJsonReader {
 public:
  explicit GeoJsonReader(const std::string& file) : file_(file) {}

  Features read(const Json& root) {
    note_system(root);
    if (type_of(root) == "featurecollection") {
      for (const Json& item : array(member(root, "features"), "features")) feature(item);
    } else {
      feature(root);
    }
    found_.rise = heights_.empty() ? 0 : heights_.size().x;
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

  /// GeoJSON of 2008 lets any object name one.
  void note_system(const Json& object) {
    const Json& crs = member(object, "crs");
    if (crs.is_null()) return;
    const Json& name = member(member(crs, "properties"), "name");
    if (!name.is_string()) refuse({file_}, "'crs' needs properties.name, such as \"EPSG:32632\"");
    if (!found_.crs.empty() && name != found_.crs)
      fail(fmt::format("its 'crs' is not {}, and one file takes one system", found_.crs));
    found_.crs = name.get<std::string>();
  }

  Point point(const Json& position) {
    if (array(position, "coordinates").size() < 2) fail("a position needs two numbers");
    if (++vertices_ > limits::vertices) fail(fmt::format("more than {} vertices", limits::vertices));
    return {coordinate(position[0]), coordinate(position[1])};
  }

  Path path(const Json& positions) {
    Path points;
    for (const Json& position : array(positions, "coordinates")) points.push_back(point(position));
    return points;
  }

  void polygon(const Json& rings, Feature& feature) {
    std::vector<Path> read;
    for (const Json& ring : array(rings, "coordinates")) {
      read.push_back(path(ring));
      for (const Json& position : ring) {
        if (position.size() > 2 && position[2].is_number()) heights_.include({position[2].get<double>(), 0});
      }
    }
    add_polygon(std::move(read), feature.shape, feature.collapsed);
  }

  void geometry(const Json& object, Feature& feature) {
    note_system(object);
    const std::string type = type_of(object);
    const Json& coordinates = member(object, "coordinates");
    const auto add = [&](const Json& part) {
      if (array(part, "coordinates").empty()) return;
      if (type.ends_with("polygon")) polygon(part, feature);
      if (type.ends_with("linestring")) feature.lines.push_back(path(part));
      if (type.ends_with("point")) feature.points.push_back(point(part));
    };
    if (type == "polygon" || type == "linestring" || type == "point") {
      add(coordinates);
    } else if (type == "multipolygon" || type == "multilinestring" || type == "multipoint") {
      for (const Json& part : array(coordinates, "coordinates")) add(part);
    } else if (type == "geometrycollection") {
      for (const Json& part : array(member(object, "geometries"), "geometries")) geometry(part, feature);
    } else if (!object.is_null()) {
      fail(fmt::format("'{}' is not a GeoJSON geometry type", type));
    }
  }

  void feature(const Json& object) {
    Feature read{.number = ++number_};
    note_system(object);
    geometry(type_of(object) == "feature" ? member(object, "geometry") : object, read);
    for (const auto& [name, value] : member(object, "properties").items()) {
      if (value.is_primitive() && !value.is_null())
        read.properties[lower_case(trim(name))] = value.is_string() ? value.get<std::string>() : value.dump();
    }
    found_.all.push_back(std::move(read));
  }

  const std::string& file_;
  int number_ = 0;
  std::size_t vertices_ = 0;
  Box heights_;
  Features found_;
};

}  // namespace

Features read_geojson(std::string_view text, const std::string& file) {
  refuse_deep_nesting(text, file);
  try {
    return GeoJsonReader(file).read(Json::parse(text, nullptr, true, true));
  } catch (const Json::parse_error& error) {
    const std::string_view cause = error.what();
    refuse({file, line_at(text, error.byte)}, "broken JSON: {}", cause.substr(cause.find(": ") + 2));
  } catch (const Json::exception& error) {
    refuse({file}, "broken JSON: {}", error.what());
  }
}

}  // namespace throng
