"""The next message to the browser, holding only what has changed since the last."""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.dashboard.charts import Series, blank

Span = tuple[float, float] | None


class Outbox:
    def __init__(self) -> None:
        self._sent: dict[Any, Any] = {}
        self._parts: defaultdict[str, dict[str, Any]] = defaultdict(dict)
        self._extras: dict[str, Any] = {}

    def changed(self, name: Any, *causes: Any) -> bool:
        """Whether ``causes`` differ from those last given under this name."""
        if self._sent.get(name) == causes:
            return False
        self._sent[name] = causes
        return True

    def _update(self, part: str, name: str, value: Any) -> None:
        if self.changed((part, name), value):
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

    def extra(self, name: str, value: Any) -> None:
        self._extras[name] = value

    def chart(
        self,
        name: str,
        drawn: Sequence[Series],
        *,
        x: str,
        y: str,
        about: dict[str, Any],
        x_range: Span = None,
        y_range: Span = None,
        logx: bool = False,
        logy: bool = False,
        image: dict[str, Any] | None = None,
        waiting: str = "",
    ) -> None:
        """Draw a chart. ``about`` goes with its downloads; a range of None fits the data."""
        kind = logx, logy, image is not None
        if self.changed(("blank", kind), True):
            self._parts["blanks"][str(kind)] = blank(*kind)
        self._parts["charts"][name] = {
            "blank": str(kind),
            "series": list(drawn),
            "x": {"label": x, "range": x_range, "log": logx},
            "y": {"label": y, "range": y_range, "log": logy},
            "image": image,
            "about": about,
            "waiting": waiting,
        }

    def flush(self) -> str:
        message = self._parts | self._extras
        self._parts, self._extras = defaultdict(dict), {}
        try:
            return _encode(message, allow_nan=False)
        except ValueError:  # JSON has no NaN or infinity. As null they leave a gap in a chart.
            return _encode(json.loads(_encode(message), parse_constant=lambda _: None))


def _encode(message: Any, allow_nan: bool = True) -> str:
    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)

    return json.dumps(message, separators=(",", ":"), allow_nan=allow_nan, default=plain)
