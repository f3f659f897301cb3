"""A view is added by adding its file, here the one in the manual's guide."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs/background/architecture.md").read_text(encoding="utf-8")
VIEW = re.search(r"```py\n(.*?)```", GUIDE, re.DOTALL)[1]
FILES = {
    "halving/__init__.py": "",
    "halving/request.py": """
from typing import Annotated
from explorer.support.options import Number, Request

class HalvingRequest(Request):
    level: Annotated[float, Number("how far to wait", 0.1, 0.9)] = 0.5
""",
    "halving/running.py": """
from explorer.jobs.runs import Once
from explorer.sim.results import Estimate

class HalvingRuns(Once):
    def __init__(self, model, request, seed):
        ne = 100 * request.level
        self.found = Estimate(
            model=model, method="fit", sampler="fast", seed=seed,
            ne=ne, ne_low=ne - 9, ne_high=ne + 9,
        )
        super().__init__(lambda: 1 / (request.level - 0.9))

    def read(self):
        return self.found
""",
}
SCRIPT = """
import json, sys, explorer.sim, explorer.dashboard.views as views
explorer.sim.__path__.append(sys.argv[1]); views.__path__.append(sys.argv[1] + "/views")
from explorer.dashboard.assembly import new_room
from tests.dashboard.asking import ask, open_session, text_when
room = new_room(); room.ready.wait()
session = open_session(room, tab="halving", method="scaled")
print(json.dumps([ask(session, ("level", x)) for x in ("0.7", "2", "0.9")]))
text_when(session, "failure", "failed")
"""


def run_with(view, folder):
    for name, text in (FILES | {"views/halving.py": view}).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    command = [sys.executable, "-c", SCRIPT, folder]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.slow
def test_the_guide_s_view_has_its_setting_link_chart_numbers_and_failures(tmp_path):
    run = run_with(VIEW, tmp_path)
    assert run.returncode == 0, run.stderr
    changed, refused, _ = json.loads(run.stdout)
    assert "level=0.7" in changed["query"] and "halving" in changed["charts"]
    assert "<b>70 generations</b> (95%: 61 to 79)" in changed["html"]["halving-findings"]
    assert "outside 0.1 to 0.9" in refused["html"]["problems"]


@pytest.mark.slow
def test_a_setting_whose_name_is_taken_is_refused_at_once(tmp_path):
    run = run_with(VIEW.replace('{"level"', '{"margin"'), tmp_path)
    assert "two settings called 'margin'" in run.stderr
