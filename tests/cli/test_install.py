"""The .deb's files work outside the checkout, and the C++ example builds against them."""

import unittest
from pathlib import Path

from support import IS_SANITIZED, THRONG, Case, skip


class Install(Case):
    def test_the_package(self) -> None:
        self.call("cpack", "--config", Path(THRONG).parent / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("throng_*.deb")
        self.assertIn("libsqlite3-0 (>= 3.38.0)", self.call("dpkg-deb", "--field", package, "Depends").stdout)
        self.call("dpkg-deb", "--extract", package, "root")
        prefix = self.folder / "root" / "usr"
        throng, room = prefix / "bin" / "throng", prefix / "share" / "throng" / "scenarios" / "room.toml"
        self.assertRegex(self.call(throng, "--version").stdout, r"throng \d+\.\d+\.\d+")
        self.assertIn("400 of 400", self.call(throng, "run", room, "-o", "run.db").stdout)
        self.call(throng, "report", "run.db", "-o", "report.html")
        self.assertIn("class SiteMap", (self.folder / "report.html").read_text())
        self.assertIn(".TH THRONG 1", (prefix / "share" / "man" / "man1" / "throng.1").read_text())

        self.call(
            "cmake",
            "-S",
            prefix / "share" / "doc" / "throng" / "docs" / "example",
            "-B",
            "example",
            f"-DCMAKE_PREFIX_PATH={prefix}",
        )
        self.call("cmake", "--build", "example")
        self.assertRegex(
            self.call(self.folder / "example" / "watch", room).stdout, r"(?s)^10 s: 400 inside.*400 evacuated"
        )


if __name__ == "__main__":
    if IS_SANITIZED:
        skip("a sanitized library cannot be linked into a plain program")
    unittest.main()
