"""What `check` says that it understood."""

import json
import unittest

from support import ROOT, THRONG, Case


def box(west: float, south: float, east: float, north: float) -> str:
    return f'"POLYGON (({west} {south}, {east} {south}, {east} {north}, {west} {north}))"'


class Check(Case):
    def test_pieces_and_exits(self) -> None:
        (self.folder / "s.toml").write_text(
            f"""
            geometry = {{ walkable = [{box(0, 0, 20, 15)}, {box(20, 5, 25, 7)}, {box(30, 0, 40, 10)}] }}
            exit = [
              {{ name = "door", area = {box(9.5, 14, 10.7, 15)}, max_flow = 0.5 }},
              {{ name = "corridor", area = {box(24, 5, 25, 7)} }},
              {{ name = "muster", area = {box(34, 4, 36, 6)} }},
            ]
            population = [{{ area = {box(0, 0, 9, 9)}, count = 30 }}, {{ area = {box(30, 0, 33, 9)}, count = 7 }}]
            source = [{{ area = {box(37, 0, 40, 9)}, count = 4, rate = 1 }}]"""
        )
        facts = json.loads(self.throng("check", "s.toml", "--json"))
        self.assertEqual(facts["exits"], ["door", "corridor", "muster"])
        self.assertEqual(
            [(piece["area_m2"], piece["civilians"], piece["exits"]) for piece in facts["ground_pieces"]],
            [(310, 30, ["door", "corridor"]), (100, 11, ["muster"])],
        )
        self.assertEqual(
            [(way["kind"], way["width_m"], way["reachable_by"], way["max_flow"]) for way in facts["exit_details"]],
            [("door", 1.2, 30, 0.5), ("passage", 2, 30, None), ("area", 8, 11, None)],
        )
        self.assertIn("door: door, 1.2 m wide; 30 people can reach it", self.throng("check", "s.toml"))

    def test_thousands_of_entries(self) -> None:
        places = [(i % 50 * 5, i // 50 * 5) for i in range(2000)]
        entries = "".join(
            f"[[exit]]\narea = {box(x + 1, y + 1, x + 2, y + 2)}\n"
            f"[[zone]]\narea = {box(x + 3, y, x + 4, y + 4)}\nspeed = 1\n"
            f"[[population]]\narea = {box(x, y + 2, x + 4, y + 5)}\ncount = 2\n"
            for x, y in places
        )
        (self.folder / "s.toml").write_text(f"[geometry]\nwalkable = {box(0, 0, 250, 200)}\n{entries}")
        facts = json.loads(self.throng("check", "s.toml", "--json"))
        self.assertEqual({(way["width_m"], way["reachable_by"]) for way in facts["exit_details"]}, {(4, 4000)})

    def test_examples_have_no_warning(self) -> None:
        for path in [ROOT / "scenarios" / "room.toml", *(ROOT / "scenarios" / "behaviour").glob("*.toml")]:
            self.assertEqual(self.call(THRONG, "check", path).stderr, "", path)


if __name__ == "__main__":
    unittest.main()
