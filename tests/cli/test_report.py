"""Drives the report in headless Chromium."""

import os
import shutil
import sqlite3
import unittest
from contextlib import closing

from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait
from support import HALL, HOSTILE, ROOM, ROOT, Case, rows


class Report(Case):
    @classmethod
    def setUpClass(cls) -> None:
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in (
            "headless",
            "disable-gpu",
            "disable-background-networking",
            "disable-component-update",
            "disable-dev-shm-usage",
            "window-size=1200,1100",
        ):
            options.add_argument(f"--{flag}")
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self) -> None:
        self.assertEqual([entry for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"], [])

    def open(self) -> str:
        self.browser.get((self.folder / "report.html").as_uri())
        return self.find("report").text

    def find(self, name: str) -> WebElement:
        return self.browser.find_element(By.ID, name)

    def picture(self) -> str:
        return self.browser.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(() => arguments[0](replay.toDataURL())))"
        )

    def test_play_scrub_pan_zoom_and_trace(self) -> None:
        database = self.simulate(ROOM, "--set", f"exit.name={HOSTILE}")
        self.throng("report", database, "-o", "report.html")
        text = self.open()
        for expected in (HOSTILE, "Jams", "Flow over lines", "Density in areas", "shows everyone"):
            self.assertIn(expected, text)
        self.assertEqual(self.browser.find_elements(By.TAG_NAME, "b"), [])
        pictures = {self.picture()}

        self.find("who").send_keys("7")
        ((x, y),) = rows(database, "SELECT x, y FROM trajectory WHERE civilian_id = 7 AND frame = 0")
        self.assertIn(f"Civilian 7 left by {HOSTILE}", self.find("story").text)
        shown = self.find("story").text.rsplit("(")[-1].strip(").").split(",")
        self.assertLess(abs(float(shown[0]) - x) + abs(float(shown[1]) - y), 0.11)
        pictures.add(self.picture())
        ActionChains(self.browser).move_to_element(self.find("replay")).move_by_offset(-300, 0).click().perform()
        self.assertRegex(self.find("story").text, r"Civilian (?!7 )\d+ left")

        self.find("play").click()
        WebDriverWait(self.browser, 30).until(lambda _: float(self.find("clock").text.split()[0]) > 2)
        self.find("play").click()
        pictures.add(self.picture())
        self.find("scrub").send_keys(Keys.END)
        self.assertAlmostEqual(float(self.find("clock").text.split()[0]), self.summary["simulated_s"], delta=1)
        pictures.add(self.picture())
        ActionChains(self.browser).drag_and_drop_by_offset(self.find("replay"), 60, 20).perform()
        pictures.add(self.picture())
        self.browser.find_element(By.CSS_SELECTOR, "[aria-label='Zoom in']").click()
        pictures.add(self.picture())
        self.assertEqual(len(pictures), 6)

    def test_crowd_pressure_is_a_figure_and_a_layer_if_it_was_recorded(self) -> None:
        database = self.simulate(ROOM, "--set", "population.pushing=1")
        ((peak,),) = rows(database, "SELECT max(peak_pressure) FROM pressure_cell")
        self.throng("report", database, "-o", "report.html")
        lines = self.open().splitlines()
        self.assertAlmostEqual(float(lines[lines.index("Peak crowd pressure, 1/s²") - 1]), peak, delta=0.006)
        self.find("layer").send_keys(Keys.END)
        self.assertIn("from 0.02", self.find("report").text)

        with closing(sqlite3.connect(database)) as older:
            older.executescript("DROP VIEW pressure_cell; PRAGMA user_version = 1")
        (self.folder / "report.html").unlink()
        self.throng("report", database, "-o", "report.html")
        text = self.open()
        self.assertIn("Peak density", text)
        self.assertNotIn("pressure", text)

    def test_the_replay_shows_one_floor_or_all(self) -> None:
        database = self.simulate(ROOT / "scenarios" / "two-floors.toml", "--set", f"stair.stair.name={HOSTILE}")
        self.throng("report", database, "-o", "report.html")
        text = self.open()
        for expected in (HOSTILE, "People on each floor"):
            self.assertIn(expected, text)
        picker = Select(self.find("level"))
        self.assertEqual(
            [option.text for option in picker.options], ["All floors", "All in one plan", "first", "ground"]
        )
        pictures = set()
        for index in range(len(picker.options)):
            picker.select_by_index(index)
            pictures.add(self.picture())
        self.assertEqual(len(pictures), 4)
        self.find("who").send_keys("200")
        self.assertIn("on first.", self.find("story").text)

    def test_a_long_run_is_thinned_and_says_so(self) -> None:
        database = self.simulate(
            HALL,
            "--set",
            "population.count=30",
            "--set",
            "simulation.record_interval=0.1",
            "--set",
            "simulation.max_time=70",
        )
        self.throng("report", database, "-o", "report.html")
        self.assertRegex(self.open(), r"(?s)people remain inside.*thinned: it shows 1 in 3 frames")

    def test_compare_writes_a_report_of_all_its_runs(self) -> None:
        self.throng(
            "compare", ROOM, "--modes", "micro,ca", "--report", "report.html", "--set", "simulation.record_interval=0"
        )
        self.assertIn("mode micro", self.open())
        self.find("run").send_keys(Keys.DOWN)
        self.assertIn("mode ca", self.find("report").text)

    def test_sweeps_and_colonies_have_reports(self) -> None:
        self.throng(
            "sweep", ROOM, "--seeds", 3, "--vary", "population.count=10,20", "-o", "s.db", "--report", "report.html"
        )
        self.assertIn("population.count=20 3 0 0", self.open())
        self.throng("report", self.simulate(ROOT / "scenarios" / "crespi-pavone.toml"), "-o", "report.html")
        self.assertIn("collaborator 600", self.open())


if __name__ == "__main__":
    unittest.main()
