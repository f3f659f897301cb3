"""Whether the requirements resolve to wheels, with nothing to build, on the usual platforms."""

import subprocess
import sys
from pathlib import Path

from verification.common import Report

PLATFORMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
)
PYTHONS = "3.11", "3.12", "3.13", "3.14", "3.15"
# The last numba for Intel Macs is older than these Pythons.
IMPOSSIBLE = {("x86_64-apple-darwin", "3.14"), ("x86_64-apple-darwin", "3.15")}


def check() -> Report:
    report, project = Report(), Path(__file__).parents[1] / "pyproject.toml"
    command = sys.executable, "-m", "uv", "pip", "compile", project, "--extra", "cluster"
    for platform in PLATFORMS:
        for python in (each for each in PYTHONS if (platform, each) not in IMPOSSIBLE):
            flags = "--only-binary", ":all:", "--python-platform", platform, "--python-version"
            done = subprocess.run([*command, *flags, python], capture_output=True, text=True)
            pins = dict(line.split("==") for line in done.stdout.splitlines() if "==" in line)
            report.add(platform=platform, python=python, numba=pins.get("numba"))
            # pip takes the newest version that is allowed, even if it must then build it.
            newest = subprocess.run(
                [*command, *flags[2:], python], capture_output=True, text=True
            ).stdout
            same = all(f"{name}=={version}" in newest for name, version in pins.items())
            report.claim(f"{platform}, Python {python}", done.returncode == 0 and same)
    return report
