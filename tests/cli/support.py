"""What the command-line tests share."""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
import unittest
from contextlib import closing
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
THRONG = os.environ.get("THRONG", str(ROOT / "build" / "throng"))
IS_SANITIZED = bool(os.environ.get("THRONG_SANITIZE"))
ROOM = ROOT / "scenarios" / "room.toml"
HALL = ROOT / "scenarios" / "hall-20k.toml"
HOSTILE = "</script><b>'\"=1+1"


def skip(reason: str) -> None:
    """Ends the whole file's tests, with the status that CTest reports as a skip."""
    print("skipped:", reason)
    sys.exit(77)


def rows(database: Path, sql: str, *parameters: object) -> list[Any]:
    with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as connection:
        return connection.execute(sql, parameters).fetchall()


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="throng-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *command: object, status: int = 0, **options: Any) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            [str(word) for word in command], cwd=self.folder, capture_output=True, text=True, **options
        )
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def throng(self, *arguments: object) -> str:
        return self.call(THRONG, *arguments).stdout

    def refusal(self, *arguments: object) -> str:
        return self.call(THRONG, *arguments, status=2).stderr

    def simulate(self, scenario: Path, *flags: object, name: str = "run.db") -> Path:
        self.summary = json.loads(self.throng("run", scenario, "-o", name, "--json", *flags))
        return self.folder / name

    def start(self, *arguments: object) -> subprocess.Popen[str]:
        command = [THRONG, *map(str, arguments)]
        process = subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def wait_for_rows(self, process: subprocess.Popen[str], database: Path, sql: str) -> None:
        """Reads a database that the process is writing, until the query returns something."""
        while process.poll() is None:
            try:
                if rows(database, sql):
                    return
            except sqlite3.OperationalError:
                pass  # it has no tables yet
            try:
                process.wait(0.005)
            except subprocess.TimeoutExpired:
                pass
        self.fail("the process ended first")
