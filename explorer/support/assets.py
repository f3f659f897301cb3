"""The files in ``assets/``, which a wheel carries inside the package."""

import tomllib
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
ASSETS = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent / "assets"
LESSONS = ASSETS / "lessons"


def read_asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def scenes() -> dict[str, dict[str, str]]:
    """The paper's figures in the Diagram view, each as the keys of a link."""
    return tomllib.loads(read_asset("scenes.toml"))
