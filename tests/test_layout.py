"""The rules of ``docs/background/architecture.md``."""

import ast
import re
import subprocess
import sys
import tomllib
from collections import Counter
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

import explorer
from explorer.dashboard.assembly import PageState
from explorer.support.assets import ASSETS
from explorer.support.compiler import sources_of

PACKAGE = Path(explorer.__file__).parent
FOLDERS = [
    *("support", "tables", "jobs", "model", "theory", "sim"),
    *("sweeps", "measurements", "inference", "charts", "dashboard", "cli"),
]


def folders_reached_from(folder):
    paths = [path.relative_to(PACKAGE.parent) for path in (PACKAGE / folder).rglob("*.py")]
    modules = [".".join(path.with_suffix("").parts) for path in paths]
    sources = {each for module in modules for each in sources_of(module)}
    return {source.relative_to(PACKAGE).parts[0] for source in sources}


def test_every_module_is_in_a_layer():
    loose = {path.stem for path in PACKAGE.iterdir()} - {
        "__init__",
        "__main__",
        "__pycache__",
        "py",
    }
    assert loose == set(FOLDERS)


@pytest.mark.parametrize("folder", FOLDERS[:-1])
def test_imports_point_one_way(folder):
    reached = folders_reached_from(folder)
    assert folder in reached and reached <= set(FOLDERS[: FOLDERS.index(folder) + 1])


def test_jobs_and_tables_know_no_model_and_measurements_no_sweep():
    assert folders_reached_from("jobs") == {"jobs", "support"}
    assert folders_reached_from("tables") == {"tables", "support"}
    assert "sweeps" not in folders_reached_from("measurements")


def test_no_two_classes_share_a_name():
    text = "".join(path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    names = Counter(re.findall(r"^class ([A-Z]\w*)", text, re.MULTILINE))
    assert len(names) > 80 and [name for name, count in names.items() if count > 1] == []


def test_shared_code_names_no_view_and_no_verb():
    shared = ["support/reports.py", "support/options.py", "cli/running.py", "charts/catalogue.py"]
    shared += ["dashboard/visit.py", "dashboard/room.py", "dashboard/transport/session.py"]
    shared += ["dashboard/handout/options.py", "dashboard/handout/writing.py"]
    paths = [PACKAGE / name for name in shared]
    paths += [ASSETS / "scripts" / name for name in ("page.js", "player.js", "chart.js")]
    features = r"genealog|surf|colon(y|ies)|dish|sector|fixation|kimura|classify|experiment"
    features += r"|route|habitat|\.compare"
    for path in paths:
        assert not re.search(features, path.read_text(encoding="utf-8"), re.IGNORECASE), path.name


def test_each_sheet_and_script_of_a_view_has_its_view():
    owners = {*PageState._places, "mixed"}  # That one is a part of the first screen.
    assert {path.stem for path in (ASSETS / "views").iterdir()} <= owners


@pytest.mark.parametrize(
    "flags",
    [
        "--help",
        "--version",
        "sweep --help",
        "estimate --N 3",
        "estimate --precision 5",
        "theory --x",
        "genealogy --samples 1",
        "fixation --s 0.1 -2",
        "sectors --width 0",
        "route --introductions soon",
        "classify --speed 0 --growth-rate 1 --diffusion 1",
        "measure example:edges --skip 2",
        "infer example:counts --counted x",
        "simulate --plot a.svg --kind x",
    ],
)
def test_help_and_refusals_import_no_science(flags):
    command = [sys.executable, "-X", "importtime", "-m", "explorer", *flags.split()]
    imported = subprocess.run(command, capture_output=True, text=True).stderr
    assert "explorer.cli.running" in imported and "numpy" not in imported


def test_the_package_says_that_it_is_typed_and_which_openpyxl_it_needs():
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))
    assert (PACKAGE / "py.typed").is_file()
    assert "openpyxl>=3.1.3" in project["project"]["dependencies"]


@pytest.mark.slow
def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))[
        "project"
    ]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    declared = set(re.findall(r"[\w-]+", " ".join(requirements).lower()))
    imported = set()
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", each.name) for each in node.names]
                imported |= {name.partition(".")[0] for name in names}
    libraries, owners = imported - {*sys.stdlib_module_names, "explorer"}, packages_distributions()
    assert len(libraries) > 20
    assert [name for name in libraries if owners[name][0].lower() not in declared] == []
