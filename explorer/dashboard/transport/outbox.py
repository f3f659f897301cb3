"""The next message to the browser, holding only what has changed since the last."""

import json
from collections import defaultdict
from typing import Any

import numpy as np

from explorer.charts.chart import Chart
from explorer.dashboard.transport.canvas import blank, blank_for, message_for, packed, usual_blanks


class Outbox:
    def __init__(self) -> None:
        self._sent: dict[Any, Any] = {}
        self._parts: defaultdict[str, dict[str, Any]] = defaultdict(dict)
        self._extras: dict[str, Any] = {}

    def _is_new(self, key: object, value: Any) -> bool:
        if key in self._sent and self._sent[key] == value:
            return False
        self._sent[key] = value
        return True

    def _update(self, part: str, name: str, value: Any) -> None:
        if self._is_new((part, name), value):
            self._parts[part][name] = value

    def html(self, name: str, markup: str) -> None:
        """Fill the elements with this ``data-html``. Users' text must be escaped already."""
        self._update("html", name, markup)

    def value(self, name: str, text: str) -> None:
        """Set the controls with this ``name``."""
        self._update("values", name, text)

    def resend(self, name: str) -> None:
        """A control that was touched may now differ from the state, whatever was sent before."""
        self._sent.pop(("values", name), None)

    def visible(self, name: str, shown: object) -> None:
        """Show or hide the elements with this ``data-visible``."""
        self._update("visible", name, bool(shown))

    def fact(self, name: str, value: Any) -> None:
        """Plain data for what the browser draws itself, as ``assets/scripts/drawing.js`` says."""
        self._update("facts", name, value)

    def measured(self, model: str, values: dict[str, Any]) -> None:
        """A point for the maps and the cuts. The browser keeps it."""
        self._update("measured", model, values)

    def blanks(self) -> None:
        for kind, figure in usual_blanks().items():
            self._update("blanks", kind, figure)

    def extra(self, name: str, value: Any) -> None:
        self._extras[name] = value

    def chart(self, name: str, chart: Chart) -> None:
        kind, message = blank_for(chart), message_for(chart)
        self._update("blanks", kind, blank(kind))
        if (grid := chart.grid) and self._is_new(("grid", name, grid.name), grid):
            self._parts["grids"][name] = {grid.name: packed(grid.values)}
        self._parts["charts"][name] = message

    def flush(self) -> str:
        message = self._parts | self._extras
        self._parts, self._extras = defaultdict(dict), {}
        return as_json(message)


def as_json(message: Any) -> str:
    try:
        return _encode(message, allow_nan=False)
    except ValueError:  # JSON has no NaN or infinity. As null they leave a gap in a chart.
        return _encode(json.loads(_encode(message), parse_constant=lambda _: None))


def _encode(message: Any, allow_nan: bool = True) -> str:
    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)

    return json.dumps(message, separators=(",", ":"), allow_nan=allow_nan, default=plain)
