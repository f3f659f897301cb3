"""The rules of ``docs/architecture.md``."""

import subprocess
import sys
from pathlib import Path

import pytest

import explorer
from explorer.charts.catalogue import CHARTS
from explorer.dashboard.transport.session import _TABS
from explorer.dashboard.views.header import GROUPS
from explorer.support.choices import KINDS
from explorer.support.compiler import sources_of

PACKAGE = Path(explorer.__file__).parent
FOLDERS = [
    "tables",
    "model",
    "theory",
    "sim",
    "sweeps",
    "measurements",
    "charts",
    "dashboard",
    "cli",
]


@pytest.mark.parametrize("folder", FOLDERS[:-1])
def test_imports_point_one_way(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        reached = {source.relative_to(PACKAGE).parts[0] for source in sources_of(module)}
        assert folder in reached and not reached & set(FOLDERS[FOLDERS.index(folder) + 1 :]), path


def test_measurements_do_not_need_sweeps():
    assert not [x for x in sources_of("explorer.measurements.fitting") if x.parent.name == "sweeps"]


def test_no_two_charts_in_the_page_share_a_name():
    names = [name for view in _TABS.values() for name in view.figures()]
    assert len(set(names)) == len(names) > 20


def test_every_view_is_under_one_tab():
    assert [name for names in GROUPS.values() for name in names] == list(_TABS)


def test_the_gallery_lists_every_chart():
    page = (PACKAGE.parent / "docs/gallery.md").read_text(encoding="utf-8")
    for kinds in CHARTS.values():
        assert ", ".join(f"`{kind}`" for kind in kinds) in page


def test_the_commands_know_every_chart():
    charts = {subject.__name__: tuple(kinds) for subject, kinds in CHARTS.items()}
    assert KINDS.items() <= charts.items()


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
    ],
)
def test_help_and_refusals_import_no_science(flags):
    command = [sys.executable, "-X", "importtime", "-m", "explorer", *flags.split()]
    imported = subprocess.run(command, capture_output=True, text=True).stderr
    assert "explorer.cli.commands" in imported and "numpy" not in imported
