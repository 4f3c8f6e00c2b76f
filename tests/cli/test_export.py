"""Exports, read back as other tools would."""

import csv
import io
import json
import struct
import unittest

from support import HOSTILE, ROOM, THRONG, Case, rows


class Export(Case):
    def test_csv_and_pedpy_hold_the_filtered_trajectory(self) -> None:
        database = self.simulate(ROOM, "--set", "exit.name==1+1")
        expected = rows(
            database,
            "SELECT civilian_id, frame, x, y FROM trajectory WHERE t BETWEEN 10 AND 12 AND x >= 20 AND x < 30 ORDER BY 1, 2",
        )
        filters = ("--from", 10, "--to", 12, "--area=20,-1,30,21")
        table = csv.DictReader(io.StringIO(self.throng("export", database, *filters)))
        self.assertGreater(len(expected), 100)
        self.assertEqual(
            sorted((int(r["civilian_id"]), int(r["frame"]), float(r["x"]), float(r["y"])) for r in table), expected
        )
        self.throng("export", database, *filters, "-o", "pedpy.txt")
        lines = (self.folder / "pedpy.txt").read_text().splitlines()
        self.assertEqual(lines[:2], ["# framerate: 1", "# id frame x/m y/m z/m"])
        self.assertEqual(sorted(tuple(map(float, line.split()[:4])) for line in lines[2:]), expected)
        outcomes = list(
            csv.DictReader(io.StringIO(self.throng("export", database, "--what", "outcomes", "--civilian", "3,5")))
        )
        self.assertEqual([(r["civilian_id"], r["exit"]) for r in outcomes], [("3", "'=1+1"), ("5", "'=1+1")])

    def test_ogrinfo_reads_geojson_in_degrees(self) -> None:
        database = self.simulate(ROOM, "--set", "geometry.crs=EPSG:32631", "--set", f"exit.name={HOSTILE}")
        for what, kind, source in (
            ("tracks", "Line String", "civilian"),
            ("hulls", "Polygon", "crowd_history"),
            ("jams", "Polygon", "jam"),
            ("density", "Polygon", "density_cell"),
            ("outcomes", "Point", "civilian"),
        ):
            self.throng("export", database, "--what", what, "-o", "out.geojson")
            info = self.call("ogrinfo", "-so", "-al", "out.geojson").stdout
            self.assertIn(
                f"Geometry: {kind}\nFeature Count: {rows(database, f'SELECT count(*) FROM {source}')[0][0]}\n", info
            )
            self.assertRegex(info, r"Extent: \(-1\.48\d+, -?0\.000")  # where UTM zone 31's origin is
        self.assertEqual(
            json.loads((self.folder / "out.geojson").read_text())["features"][0]["properties"]["exit"], HOSTILE
        )

    def test_a_png_shows_the_moment_asked_for(self) -> None:
        database = self.simulate(ROOM)
        pictures = []
        for moment in (0, 30):
            self.throng("export", database, "--at", moment, "--area", "0,0,40,20", "--width", 400, "-o", "out.png")
            pictures.append((self.folder / "out.png").read_bytes())
            self.assertEqual(struct.unpack(">4sII", pictures[-1][12:24]), (b"IHDR", 400, 200))
        self.assertNotEqual(*pictures)

    def test_a_filter_or_a_name_that_cannot_be_followed_is_named(self) -> None:
        database = self.simulate(ROOM, "--set", "population.count=20")
        for flags, warning in (
            (("-o", "out.gpkg"), "written as CSV"),
            (("--at", 9999), "after the last frame"),
            (("--area", "100,100,101,101"), "no row passes"),
            (("--width", 100), "PNG only"),
            (("--from", 3, "--to", 9, "-o", "out.png"), "one moment, here 3 s"),
        ):
            self.assertIn(warning, self.call(THRONG, "export", database, *flags).stderr)
        self.assertEqual(self.call(THRONG, "export", database, "--at", 3.2, "-o", "out.csv").stderr, "")
        square = "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0))"
        for flags, cause in (
            (("--area", f"SRID=4326;{square}"), "EPSG:4326"),
            (("--area", f"GEOMETRYCOLLECTION ({square}, LINESTRING (0 0, 1 1))"), "no area"),
            (("--at", "nan"), "a number"),
        ):
            self.assertIn(cause, self.refusal("export", database, *flags))
        twice = self.throng("export", database, "--area", f"GEOMETRYCOLLECTION ({square}, {square})")
        self.assertEqual(twice, self.throng("export", database, "--area", square))


if __name__ == "__main__":
    unittest.main()
