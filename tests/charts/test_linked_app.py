"""The example of a reader's own app, below the browser."""

import runpy
from pathlib import Path

import pytest
from bokeh.models import Line, Plot

from explorer import Model, predict

EXAMPLE = Path(__file__).parents[2] / "examples/linked_app.py"


def last_ne(root):
    """Of the chosen model, at the largest N."""
    (figure,) = (x for x in root.select({"type": Plot}) if x.title.text.endswith("against N"))
    _, chosen = (each for each in figure.renderers if isinstance(each.glyph, Line))
    return chosen.data_source.data["ne"][-1]


@pytest.mark.slow
def test_a_tap_and_a_widget_drive_the_charts():
    names = runpy.run_path(str(EXAMPLE))
    root = names["app"].get_root()
    (diagram,) = (x for x in root.select({"type": Plot}) if "no feedback" in x.title.text)
    assert "tap" in diagram.subscribed_events
    names["tap"].event(x=3, y=1)
    assert last_ne(root) == predict(Model(A=3, B=1, N=10**8)).ne
    names["shape"].value = 2
    assert last_ne(root) == predict(Model(A=3, B=1, b=2, N=10**8)).ne
