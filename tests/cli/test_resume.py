"""Runs that are killed, interrupted or out of disk go on to exactly the unbroken result."""

import random
import resource
import signal
import sqlite3
import time
import unittest
from contextlib import closing
from pathlib import Path

from support import HALL, THRONG, Case, rows

SMALL_HALL = (
    HALL,
    "--set",
    "population.count=4000",
    "--set",
    'population.area="POLYGON ((60 20, 100 20, 100 80, 60 80))"',
    "--threads",
    1,
)
OFTEN = ("--checkpoint-every", 0.001)


def results(database: Path) -> list[object]:
    tables = (
        "trajectory ORDER BY civilian_id, frame",
        "outcome",
        "civilian",
        "timeline",
        "crowd_history ORDER BY frame, crowd_id",
        "jam",
    )
    return [hash(tuple(rows(database, f"SELECT * FROM {table}"))) for table in tables]


class Resume(Case):
    def assert_resumes_exactly(self) -> None:
        self.throng("resume", "broken.db", "--threads", 2)
        self.assertEqual(results(self.folder / "broken.db"), results(self.simulate(*SMALL_HALL)))

    def test_killed_twenty_times(self) -> None:
        rng = random.Random(1)
        database = self.folder / "broken.db"
        process = self.start("run", *SMALL_HALL, "-o", database, *OFTEN)
        frame = 0
        for _ in range(20):
            self.wait_for_rows(process, database, f"SELECT 1 FROM timeline WHERE frame > {frame}")
            time.sleep(rng.uniform(0, 0.01))
            process.kill()
            self.assertEqual(process.wait(), -signal.SIGKILL)
            ((frame, inside),) = rows(database, "SELECT max(frame), inside FROM timeline")
            self.assertEqual(rows(database, "SELECT count(*) FROM trajectory WHERE frame = ?", frame), [(inside,)])
            process = self.start("resume", database, *OFTEN)
        self.assertEqual(process.wait(), 0)
        self.assert_resumes_exactly()

    def test_interrupted_while_others_read_and_cannot_write(self) -> None:
        process = self.start("run", *SMALL_HALL, "-o", "broken.db", *OFTEN)
        self.wait_for_rows(process, self.folder / "broken.db", "SELECT 1 FROM trajectory WHERE frame = 3")
        process.send_signal(signal.SIGSTOP)
        self.assertIn("another run", self.refusal("run", *SMALL_HALL, "-o", "broken.db", "--force"))
        process.send_signal(signal.SIGINT)
        process.send_signal(signal.SIGCONT)
        self.assertIn("throng resume broken.db", process.communicate()[1])
        self.assertEqual(process.returncode, 1)
        self.assertIn("civilian", self.throng("query", "broken.db", "SELECT * FROM outcome LIMIT 1"))
        self.assert_resumes_exactly()

    def test_a_frame_is_read_in_one_pass_before_there_are_indexes(self) -> None:
        database = self.folder / "broken.db"
        process = self.start("run", HALL, "-o", database, *OFTEN)
        self.wait_for_rows(process, database, "SELECT 1 FROM timeline WHERE frame = 3")
        process.kill()
        process.wait()
        thousands_of_steps: list[None] = []
        with closing(sqlite3.connect(database)) as connection:
            connection.set_progress_handler(lambda: thousands_of_steps.append(None), 1000)
            self.assertEqual(len(connection.execute("SELECT * FROM trajectory WHERE frame = 2").fetchall()), 20000)
        self.assertLess(1000 * len(thousands_of_steps) / 20000, 150)

    def test_out_of_room(self) -> None:
        def limit_files() -> None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (4 << 20, 4 << 20))

        failure = self.call(THRONG, "run", *SMALL_HALL, "-o", "broken.db", *OFTEN, status=1, preexec_fn=limit_files)
        self.assertRegex(failure.stderr, "broken.db: .*throng resume")
        self.assert_resumes_exactly()


if __name__ == "__main__":
    unittest.main()
