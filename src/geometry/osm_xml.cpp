#include <expat.h>

#include <osmium/io/any_compression.hpp>
#include <osmium/osm/types_from_string.hpp>

#include "base/text.hpp"
#include "geometry/osm_extract.hpp"

namespace throng {
namespace {

struct Attributes {
  const XML_Char** pairs;

  /// The value, or "".
  const char* operator[](std::string_view name) const {
    for (const XML_Char** pair = pairs; *pair != nullptr; pair += 2) {
      if (name == pair[0]) return pair[1];
    }
    return "";
  }
  std::string_view text(std::string_view name) const { return (*this)[name]; }
  std::int64_t whole(std::string_view name) const {
    return text(name).empty() ? 0 : osmium::string_to_object_id((*this)[name]);
  }
  osmium::Location location(std::string_view lon = "lon", std::string_view lat = "lat") const {
    osmium::Location at;
    if (!text(lon).empty() && !text(lat).empty()) at.set_lon((*this)[lon]).set_lat((*this)[lat]);
    return at;
  }
};

/// libosmium's own parser refuses Overpass's `out geom` and `out center`, and sees neither remarks nor JOSM's actions.
class XmlReader {
 public:
  explicit XmlReader(OsmExtract& extract) : extract_(extract), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const XML_Char* name, const XML_Char** pairs) {
          guard(self, [&](XmlReader& reader) { reader.open(name, {pairs}); });
        },
        [](void* self, const XML_Char*) { guard(self, [](XmlReader& reader) { reader.close(); }); });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const XML_Char* text, int size) {
      guard(self, [&](XmlReader& reader) {
        if (reader.within_ == Within::remark) reader.extract_.remarks.back().append(text, size);
      });
    });
    XML_SetEntityDeclHandler(parser_.get(), [](void* self, auto...) {
      guard(self, [](XmlReader&) { throw std::runtime_error("XML entities are not supported"); });
    });
  }

  void feed(std::string_view text, bool is_last) {
    constexpr std::size_t piece = 1U << 20U;  // expat copies what it is given
    do {
      const std::string_view part = text.substr(0, piece);
      text.remove_prefix(part.size());
      const int is_end = static_cast<int>(is_last && text.empty());
      if (XML_Parse(parser_.get(), part.data(), static_cast<int>(part.size()), is_end) != XML_STATUS_OK) fail();
    } while (!text.empty());
  }

 private:
  enum class Within { nothing, object, remark };

  /// An exception must not pass through expat, which is C.
  template <class Action>
  static void guard(void* self, Action&& action) {
    auto& reader = *static_cast<XmlReader*>(self);
    if (reader.failure_) return;
    try {
      action(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  [[noreturn]] void fail() const {
    std::string cause = XML_ErrorString(XML_GetErrorCode(parser_.get()));
    try {
      if (failure_) std::rethrow_exception(failure_);
    } catch (const std::runtime_error& error) {
      cause = error.what();
    }
    throw std::runtime_error(fmt::format("line {}: {}", XML_GetCurrentLineNumber(parser_.get()), cause));
  }

  void open(std::string_view name, Attributes attributes) {
    ++depth_;
    if (depth_ == 1 && name != "osm") throw std::runtime_error(fmt::format("it begins with <{}>, not <osm>", name));
    if (depth_ == 2) open_entry(name, attributes);
    if (depth_ > 2 && within_ == Within::object) open_part(name, attributes);
  }

  void open_entry(std::string_view name, Attributes attributes) {
    using enum OsmObject::Type;
    if (name == "node" || name == "way" || name == "relation") {
      if (attributes.text("id").empty()) throw std::runtime_error(fmt::format("a {} has no id", name));
      within_ = Within::object;
      object_ = {.type = name == "node" ? node : (name == "way" ? way : relation),
                 .id = attributes.whole("id"),
                 .version = attributes.whole("version"),
                 .is_deleted = attributes.text("action") == "delete" || attributes.text("visible") == "false",
                 .location = attributes.location()};
      tags_.clear();
    } else if (name == "remark" || name == "error") {
      within_ = Within::remark;
      extract_.remarks.emplace_back(name == "error" ? "error: " : "");
    } else if (name == "bounds") {
      const osmium::Location a = attributes.location("minlon", "minlat");
      const osmium::Location b = attributes.location("maxlon", "maxlat");
      if (a.valid() && b.valid()) extract_.boxes.push_back(Box::of(Path{{a.lon(), a.lat()}, {b.lon(), b.lat()}}));
    } else if (name == "bound") {  // Osmosis: south, west, north, east
      std::vector<double> sides;
      for (const std::string& side : split(attributes["box"], ',')) {
        if (const auto value = parse_number(side)) sides.push_back(*value);
      }
      if (sides.size() == 4) extract_.boxes.push_back(Box::of(Path{{sides[1], sides[0]}, {sides[3], sides[2]}}));
    } else if (name == "action") {
      throw std::runtime_error("it holds changes to a map, not a map");
    }
  }

  void open_part(std::string_view name, Attributes attributes) {
    if (depth_ == 3) is_in_member_way_ = name == "member" && attributes.text("type") == "way";
    if (name == "tag") {
      tags_.emplace_back(attributes["k"], attributes["v"]);
    } else if (name == "member" && is_in_member_way_) {
      object_.members.push_back({attributes.whole("ref")});
    } else if (name == "nd" && (depth_ == 3 || is_in_member_way_)) {
      (depth_ == 3 ? object_.nodes : object_.members.back().nodes)
          .emplace_back(attributes.whole("ref"), attributes.location());
    }
  }

  void close() {
    if (depth_-- != 2 || std::exchange(within_, Within::nothing) != Within::object) return;
    OsmTags tags;
    for (const auto& [key, value] : tags_) tags.pairs.emplace_back(key, trim(value));
    extract_.add(std::exchange(object_, {}), tags);
  }

  OsmExtract& extract_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::exception_ptr failure_;
  int depth_ = 0;
  Within within_ = Within::nothing;
  bool is_in_member_way_ = false;
  OsmObject object_;
  std::vector<std::pair<std::string, std::string>> tags_;
};

/// Without a byte-order mark or blank lines, which XML forbids before its declaration.
std::string_view from_first_sign(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  return text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
}

}  // namespace

void read_osm_text(std::string_view bytes, OsmExtract& extract) {
  XmlReader xml(extract);
  const bool is_gzip = bytes.starts_with("\x1F\x8B");
  if (!is_gzip && !bytes.starts_with("BZh")) {
    const std::string_view text = from_first_sign(bytes);
    return text.starts_with('{') ? read_osm_json(text, extract) : xml.feed(text, true);
  }
  const auto packed = osmium::io::CompressionFactory::instance().create_decompressor(
      is_gzip ? osmium::io::file_compression::gzip : osmium::io::file_compression::bzip2, bytes.data(), bytes.size());
  for (std::string piece = packed->read(); !piece.empty(); piece = packed->read()) xml.feed(piece, false);
  xml.feed("", true);
}

}  // namespace throng
