"""What a chart is: plain values that the page, HoloViews, a saved figure and CSV all draw from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from explorer.model import Model
from explorer.support.reports import interruption
from explorer.support.version import __version__
from explorer.tables.writing import format_row

Span = tuple[float, float]
Kind = Literal["band", "thin", "line", "dashed", "dots", "label"]
KINDS: tuple[Kind, ...] = "band", "thin", "line", "dashed", "dots", "label"  # From back to front.
WIDTHS = {"thin": 1, "line": 2.25, "dashed": 2}  # In pixels.
# The markers, by Bokeh's names, with their signs in text and in Matplotlib.
MARKERS = {
    "circle": "●o",
    "triangle": "▲^",
    "square": "■s",
    "diamond": "◆D",
    "inverted_triangle": "▼v",
    "star": "★*",
    "plus": "✚P",
    "hex": "⬢H",
    "x": "×x",
}
SOLID_MARKERS = [name for name in MARKERS if name != "x"]


@dataclass(frozen=True)
class Axis:
    name: str  # The dimension's, in HoloViews.
    label: str
    unit: str = ""
    range: Span | None = None  # None fits the data.
    log: bool = False

    @property
    def text(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True, eq=False)
class Series:
    """One thing in a chart. A label's text is its name.

    A band lies from ``low`` to ``high``, and has a ``y`` if it stands for one, as in a stack. On
    anything else they are the ends of the 95% interval, which dots show as bars.
    """

    kind: Kind
    name: str
    color: str  # A name in the palette, or one that its ``colors_for`` gives.
    x: Any
    y: Any = None
    low: Any = None
    high: Any = None
    values: Any = None  # Dots that have them are filled from the grid's scale.
    detail: str = ""  # What tells it from others of the same name.
    marker: str = "circle"
    size: float | list[float] = 6  # In pixels, for all the dots or for each.
    hollow: bool | list[bool] = False  # For all the dots, or for each.
    alpha: float = 1
    angle: float = 0  # Radians, if the chart were square.
    align: Literal["center", "left", "right"] = "center"  # The part of a label that is at its x.
    legend: bool = True
    key: str = ""  # The colour in the legend, if it is another.
    data: bool = True  # False for scenery, which no CSV or readout gives.
    live: bool = False  # In the page, each frame of the run supplies its numbers.

    def __post_init__(self) -> None:
        for name in "x", "y", "low", "high", "values":
            if (values := getattr(self, name)) is not None:
                values = np.atleast_1d(values)
                kind = np.float32 if values.dtype == np.float32 else float
                object.__setattr__(self, name, np.array(values, kind))


@dataclass(frozen=True, eq=False)
class Grid:
    """Values at evenly spaced points, indexed [y, x]. Without colours they are only read out.

    With ``edges`` it is painted in flat bands, with one of ``colors`` for each, and NaN is grey.
    """

    name: str
    x: np.ndarray
    y: np.ndarray
    values: np.ndarray
    colors: tuple[tuple[str, str], ...] = ()  # Meanings and colours, evenly over ``range``.
    range: Span = 0, 1
    log: bool = False
    unit: str = ""
    edges: tuple[float, ...] = ()  # Between the bands, rising.
    edge_labels: tuple[str, ...] = ()  # For the colour bar, such as "×2". By default, the numbers.
    is_named: bool = False  # Whether its values are 1, 2 and so on, each with one of ``colors``.

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def bar_label(self) -> str:
        has_grey = self.edges and np.isnan(self.values).any()
        return f"{self.label}. Grey: no value" if has_grey else self.label

    @property
    def edge_texts(self) -> tuple[str, ...]:
        return self.edge_labels or tuple(f"{edge:g}" for edge in self.edges)

    def band_colors(self, values: np.ndarray) -> list[str]:
        """The colour of the band that each value lies in."""
        bands = np.digitize(values, self.edges)
        return [
            "unshaded" if math.isnan(value) else self.colors[band][1]
            for value, band in zip(values, bands, strict=True)
        ]

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top."""
        dx, dy = (v[1] - v[0] if len(v) > 1 else 1 for v in (self.x, self.y))
        return self.x[0] - dx / 2, self.x[-1] + dx / 2, self.y[0] - dy / 2, self.y[-1] + dy / 2


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    about: dict[str, Any] = field(default_factory=dict)  # What is needed to repeat it.
    grid: Grid | None = None
    waiting: str = ""  # Why there is little or nothing to see.
    backdrop: str = ""  # What its background holds for, such as "b = 1", if not for any model.
    is_to_scale: bool = False  # Whether a unit is as long on one axis as on the other.

    @property
    def caption(self) -> str:
        def text(value: object) -> str:
            return f"{value:.12g}" if isinstance(value, float) else str(value)

        return ", ".join(f"{name} = {text(value)}" for name, value in self.about.items())

    def _observations(self) -> Iterator[list[object]]:
        for each in self.series:
            is_stacked = each.kind == "band" and each.y is not None
            ends = (None, None) if is_stacked else (each.low, each.high)
            for k, x in enumerate(each.x if each.data and each.kind != "label" else ()):
                if math.isfinite(x):
                    values = (v if v is None else v[k] for v in (each.y, *ends, each.values))
                    yield [each.name, x, *values, each.detail or None]
        if grid := self.grid:
            for row, column in zip(*np.nonzero(np.isfinite(grid.values)), strict=True):
                value = grid.values[row, column]
                yield [grid.name, grid.x[column], grid.y[row], None, None, value, None]

    def csv(self) -> str:
        """One row for each point, with ``about`` on every row."""
        header = ["series", self.x.text, self.y.text, "low", "high", "value", "detail"]
        rows = list(self._observations())
        used = [k for k in range(len(header)) if k < 3 or any(row[k] is not None for row in rows)]
        # The columns of ``about`` are the same on every row, so they are written only once.
        tail = format_row(["", *self.about.values()])
        lines = (format_row(row[k] for k in used).removesuffix("\n") + tail for row in rows)
        return format_row([*(header[k] for k in used), *self.about]) + "".join(lines)


def interval_band(x: Any, low: Any, high: Any) -> Series:
    """The 95% interval of a measured line, whose own data hold the same ends."""
    return Series("band", "95%", "measured", x, None, low, high, alpha=0.2, data=False)


def upright_band(name: str, color: str, across: Span, up: Span, **look: Any) -> Series:
    """A rectangle, such as a regime along an axis."""
    return Series("band", name, color, across, None, [up[0]] * 2, [up[1]] * 2, **look)


def about(model: Model, method: str, **how: object) -> dict[str, Any]:
    """A chart's ``about``. A seed is text, which a browser will not round."""
    how = {name: str(value) if name == "seed" else value for name, value in how.items()}
    return model.in_use() | {"method": method, **how, "version": __version__}


def about_result(found: Any, method: str, *names: str) -> dict[str, Any]:
    """With these of a result's fields, and the versions under which its seed repeats it."""
    how = about(found.model, method, **{name: getattr(found, name) for name in names})
    libraries = {"libraries": found.libraries} if getattr(found, "libraries", None) else {}
    return how | {"version": found.version} | libraries | interruption(found)


def as_pinned(how: dict[str, Any]) -> dict[str, Any]:
    """The pinned model's ``about``, renamed so that it can stand beside the current one's."""
    return {f"other_{name}": value for name, value in how.items()}


def shared(abouts: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """What several results' ``about`` have in common, and their methods and seeds."""
    if not abouts:
        return {}
    methods = " and ".join(sorted({each["method"] for each in abouts}))
    abouts = [each | {"method": methods} for each in abouts]
    common = {k: v for k, v in abouts[0].items() if all(other.get(k) == v for other in abouts)}
    if seeds := list(dict.fromkeys(each["seed"] for each in abouts if "seed" in each)):
        common["seed"] = " ".join(seeds if len(seeds) <= 6 else [*seeds[:6], "…"])
    return common
