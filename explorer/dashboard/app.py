"""The dashboard as a Panel component."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import panel as pn

from explorer.dashboard.bridge import Bridge
from explorer.dashboard.state import State
from explorer.inputs import InputError
from explorer.model import Model
from explorer.model.typed import settings_of

_LAYOUT = set(pn.viewable.Layoutable.param) - {"name"}  # Such as height, margin and visible.


@contextmanager
def _as_input() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(" ".join(str(error).replace("Bridge.", "").split())) from None


class Explorer(State, pn.viewable.Viewer):
    """The dashboard, for a Panel layout, ``.servable()`` or a notebook.

    ``Explorer(A=4.5, r0=0.01)`` or ``Explorer(model)``. The model's parameters, and every other key
    of a link, are Param parameters that follow the controls and move them. ``model`` and
    ``estimate`` give what is showing. A bad value raises ``InputError`` and changes nothing.
    """

    def __init__(self, model: Model | None = None, **settings: Any) -> None:
        if model is not None and not isinstance(model, Model):
            raise InputError(f"model must be a Model, not {type(model).__name__}.")
        layout = {name: settings.pop(name) for name in _LAYOUT & settings.keys()}
        super().__init__(name=settings.pop("name", "Front Explorer"))
        self.param.update((settings_of(model) if model else {}) | settings)
        stretch = {} if "width" in layout else {"sizing_mode": "stretch_width"}
        with _as_input():
            self._bridge = Bridge(self, **{"margin": 0} | stretch | layout)
        shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
        if hasattr(shell, "kernel") and not pn.extension._loaded:
            pn.extension(inline=True)

    def __panel__(self) -> Bridge:
        return self._bridge

    def __getattr__(self, name: str) -> Any:
        return (
            getattr(self._bridge, name) if name in _LAYOUT else object.__getattribute__(self, name)
        )

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _LAYOUT:
            with _as_input():
                setattr(self._bridge, name, value)
        else:
            super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"Explorer({self.model})"
