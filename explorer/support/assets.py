"""The files in ``assets/``, which a wheel carries inside the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
ASSETS = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent / "assets"
LESSONS = ASSETS / "lessons"


def read_asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
