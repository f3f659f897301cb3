"""Run the tests below the browser on the oldest and the newest versions that the project allows.

    python -m tests.versions [oldest] [newest] [newest-python] [pytest's flags]

The first two use this Python. The newest Python comes from conda-forge if micromamba, mamba or
conda is installed, and otherwise from uv. Each gets a fresh environment under ``.venv``.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / ".venv/versions"
CASES = "oldest", "newest", "newest-python"
UV = sys.executable, "-m", "uv", "--quiet"
SHOW = (
    "import sys, importlib.metadata as m; print(sys.version.split()[0], *(f'{x} {m.version(x)}' "
    "for x in ('numpy', 'scipy', 'numba', 'pandas', 'param', 'panel', 'bokeh')), sep=', ')"
)


def run(*command):
    subprocess.run(list(map(str, command)), cwd=ROOT, check=True)


def newest_python():
    conda = next(filter(shutil.which, ("micromamba", "mamba", "conda")), None)
    if conda is None:
        run(*UV, "python", "install", "--no-bin")
        return "3"
    prefix = FOLDER / "python"
    shutil.rmtree(prefix, ignore_errors=True)
    run(conda, "create", "-qy", "-p", prefix, "--override-channels", "-c", "conda-forge", "python")
    return prefix / "bin/python"


def environment_for(case):
    """Its Python. The tests' own tools are always the newest that fit."""
    base = newest_python() if case == "newest-python" else sys.executable
    run(*UV, "venv", "--clear", "--python", base, FOLDER / case)
    python, limits = FOLDER / case / "bin/python", []
    if case == "oldest":
        limits = ["--constraints", FOLDER / "oldest.txt"]
        lowest = "--resolution", "lowest-direct", "--extra", "cluster", "--no-deps"
        run(*UV, "pip", "compile", "pyproject.toml", *lowest, "--upgrade", "-o", limits[1])
    run(*UV, "pip", "install", "--python", python, "--compile-bytecode", "-e", ".[dev]", *limits)
    return python


def passes(case, flags):
    python = environment_for(case)
    print(f"{case}: ", end="", flush=True)
    run(python, "-c", SHOW)
    command = [python, "-m", "pytest", "-q", "--ignore", "tests/browser", "-n", "2", *flags]
    # Each numba would otherwise overwrite the others' compiled code.
    own = {"NUMBA_CACHE_DIR": str(FOLDER / case / "numba"), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(command, cwd=ROOT, env=os.environ | own).returncode == 0


if __name__ == "__main__":
    cases = [case for case in CASES if case in sys.argv] or CASES
    flags = [each for each in sys.argv[1:] if each not in CASES]
    failed = [case for case in cases if not passes(case, flags)]
    sys.exit(f"Failed on: {', '.join(failed)}" if failed else 0)
