import csv
import time
from pathlib import Path

from explorer import Model

DEFAULTS = Model(m0=0.1, r0=0.02, N=1000)
OPTIONS = {"defaults": DEFAULTS, "replicates": 6, "seed": 4}
HERE = Path(__file__).parent


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [row | {"seconds": ""} for row in csv.DictReader(file)]


def wait_for_rows(path, count):
    deadline = time.monotonic() + 120
    while not (path.exists() and len(rows_of(path)) >= count):
        assert time.monotonic() < deadline
        time.sleep(0.01)
