"""Builds the first release, to measure against."""

import functools
import os
import subprocess

from harness import ROOT

RELEASE = "96a0370"


@functools.cache
def first_release() -> str:
    """The path of its program. It is built once, under build/, unless THRONG_BASELINE names one."""
    if "THRONG_BASELINE" in os.environ:
        return os.environ["THRONG_BASELINE"]
    source = ROOT / "build" / RELEASE
    if not source.is_dir():
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], check=True, capture_output=True).stdout
        source.mkdir(parents=True)
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    build = source / "build"
    for options in (
        ["-S", source, "-B", build, "-DTHRONG_TESTS=OFF", "-DTHRONG_MPI=OFF"],
        ["--build", build, "--target", "throng", "--parallel", os.cpu_count() or 1],
    ):
        subprocess.run(["cmake", *map(str, options)], check=True, stdout=subprocess.DEVNULL)
    return str(build / "throng")
