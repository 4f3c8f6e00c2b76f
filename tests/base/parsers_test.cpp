#include <catch2/catch.hpp>

#include "base/csv.hpp"
#include "base/resources.hpp"
#include "base/text.hpp"
#include "geometry/geojson.hpp"
#include "geometry/units.hpp"
#include "geometry/wkt.hpp"
#include "scenario/distribution.hpp"
#include "sweep/statistics.hpp"

namespace throng {
namespace {

using Catch::Contains;
using namespace std::string_literals;

Path points_in(const std::string& csv) {
  Warnings warnings;
  const CsvTable table(csv, "p.csv", {{"x", length_units()}, {"y", length_units()}}, warnings);
  Path points;
  for (const CsvTable::Row& row : table.rows()) points.push_back({table.number(row, "x"), table.number(row, "y")});
  return points;
}

Shape polygons_in(const std::string& wkt) { return read_wkt(wkt, {"a.wkt", 1}).polygons; }

}  // namespace

TEST_CASE("Text is read in the encodings that people save", "[parsers]") {
  Warnings warnings;
  for (const std::string& bytes :
       {"é\nb"s, "\xEF\xBB\xBFé\r\nb"s, "\xFF\xFE\xE9\0\r\0\n\0b\0"s, "\xFE\xFF\0\xE9\0\n\0b"s, "é\rb"s}) {
    CHECK(decode_text(bytes, "f", warnings) == "é\nb");
  }
  CHECK(warnings.empty());
  CHECK(decode_text("a\n\xE9", "f", warnings) == "a\né");
  CHECK(decode_text("Süd \x96 caf\xE9 Zoë", "f", warnings) == "Süd – café Zoë");
  CHECK_THAT(warnings.at(0), Contains("f:2") && Contains("Windows-1252"));
  CHECK_THROWS_WITH(decode_text("PK\3\4\0\0"s, "f", warnings), Contains("not text"));
}

TEST_CASE("CSV is read as spreadsheets save it", "[parsers]") {
  const std::string csv =
      GENERATE("x,y\n1.5,2\n-3,4\n", "Survey\n\nX;Y\n1,5;2\n;\n-3;4", "sep=\t\nid\t y \tx (m)\n7\t2\t1.5\n8\t4\t-3\t\t",
               "\"x\",\"y\"\n\"1,5\",\"2\"\n−3,+4");
  CHECK(points_in(csv) == Path{{1.5, 2}, {-3, 4}});
}

TEST_CASE("Ambiguous CSV is refused with its line", "[parsers]") {
  CHECK_THROWS_WITH(points_in("x,y\n1,5,2,5"), Contains("p.csv:2") && Contains("decimal commas"));
  CHECK_THROWS_WITH(points_in("x;y\n1,5;2\n1.234;2"), Contains("p.csv:3") && Contains("ambiguous"));
  CHECK_THROWS_WITH(points_in("x,y\n1,nan"), Contains("p.csv:2") && Contains("finite"));
  CHECK_THROWS_WITH(points_in("x,y\n# a note\n#DIV/0!,2"), Contains("p.csv:3"));
  CHECK_THROWS_WITH(points_in("x (px),y (px)\n1,2"), Contains("p.csv:1") && Contains("x (px)"));
  CHECK_THROWS_WITH(points_in("x,y\n\"1,2\n3,4"), Contains("p.csv:2") && Contains("never closes"));
}

TEST_CASE("A CSV field cannot become a formula", "[parsers]") {
  CHECK(csv_field("=1+1") == "'=1+1");
  CHECK(csv_field("a \"b\", c") == "\"a \"\"b\"\", c\"");
  CHECK(csv_field("east") == "east");
}

TEST_CASE("WKT is read in its everyday forms", "[parsers]") {
  const std::string wkt =
      GENERATE("POLYGON ((0 0, 4 0, 4 3, 0 0))", "polygon((0 0,4 0,4 0,4 3))",
               "SRID=32632;POLYGON Z ((0 0 9, 4 0 9, 4 3 9, 0 0 9))",
               "GEOMETRYCOLLECTION (POINT (1 1), GEOMETRYCOLLECTION (MULTIPOLYGON (EMPTY, ((0 0, 4e0 0, 4 3)))))");
  CHECK(write_wkt(polygons_in(wkt)) == "POLYGON ((0 0, 4 0, 4 3, 0 0))");
}

TEST_CASE("Broken WKT and GeoJSON are refused with their place", "[parsers]") {
  CHECK_THROWS_WITH(polygons_in("POLYGON ((0 0,\n4 0, 4 x))"), Contains("a.wkt:2") && Contains("character 8"));
  CHECK_THROWS_WITH(polygons_in("POLYGON ((0 0, 4 0 4 3, 0 3))"), Contains("comma missing"));
  CHECK_THROWS_WITH(polygons_in("POLYGON ((0 0, NaN 0, 4 3))"), Contains("finite"));
  CHECK_THROWS_WITH(polygons_in(replace_all(std::string(99, 'x'), "x", "GEOMETRYCOLLECTION(")), Contains("nest"));
  CHECK_THROWS_WITH(read_geojson("{\n\"type\": }", "a.json"), Contains("a.json:2"));
  CHECK_THROWS_WITH(polygons_in("SRID=4326;POINT (1 1) SRID=3857;POINT (1 1)"), Contains("one system"));
  CHECK_THROWS_WITH(read_geojson("/* \" */" + std::string(999, '['), "a.json"), Contains("nests"));
  CHECK_THROWS_WITH(read_geojson(std::string(999, '['), "a.json"), Contains("nests"));
  CHECK_THROWS_WITH(read_geojson(R"({"type":"Polygon","coordinates":[[[0,0],[1,"a"]]]})", "a.json"),
                    Contains("feature 1"));
}

TEST_CASE("Lengths are read with their units", "[parsers]") {
  for (const char* text :
       {"1.2", "1,2 m", "1.2m", "120 cm", "1200MM", "3'11\"", "3' 11", "3 ft 11 in", "3.94 ft", "47\""})
    CHECK(parse_length(text).value_or(0) == Approx(1.2).margin(0.007));
  for (const char* text : {"", "wide", "m", "1,200 m", "2;3", "2-3", "3 m 11", "4 px", "3'11\" 2"})
    CHECK_FALSE(parse_length(text));
}

TEST_CASE("Sizes are read with their units", "[parsers]") {
  CHECK(parse_bytes("512M") == 512 * mebibyte);
  CHECK(parse_bytes("1.5GiB") == 1536 * mebibyte);
  CHECK_THROWS_AS(parse_bytes("lots"), InputError);
}

TEST_CASE("Quantiles and statistics match tabulated values", "[parsers]") {
  CHECK(Distribution::normal(10, 2).quantile(0.975) == Approx(13.92).epsilon(1e-4));
  CHECK(Distribution::lognormal(60, 30).quantile(0.5) == Approx(60 / std::sqrt(1.25)));
  const Statistics s = statistics_of({5, 1, 3, 2, 4});
  CHECK(s.ci_high.value_or(0) == Approx(3 + 2.7764 * std::sqrt(0.5)).epsilon(1e-4));
  CHECK(s.p95.value_or(0) == Approx(4.8));
  CHECK_FALSE(statistics_of({1}).sd);
}

}  // namespace throng
