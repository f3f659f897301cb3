"""The dashboard as a Panel component."""

import sys
from dataclasses import asdict
from typing import Any

import panel as pn

from explorer.dashboard.bridge import Bridge
from explorer.dashboard.state import State
from explorer.inputs import InputError
from explorer.model import Model

_LAYOUT = "name", "width", "height", "min_width", "max_width", "sizing_mode", "margin", "align"


class Explorer(State, pn.viewable.Viewer):
    """The dashboard, for a Panel layout, ``.servable()`` or a notebook.

    ``Explorer(A=4.5, r0=0.01)`` or ``Explorer(model)``. The model's parameters, and every other key
    of a link, are Param parameters that follow the controls and move them. ``model`` and
    ``estimate`` give what is showing. A bad value raises ``InputError`` and changes nothing.
    """

    def __init__(self, model: Model | None = None, **settings: Any) -> None:
        if model is not None and not isinstance(model, Model):
            raise InputError(f"model must be a Model, not {type(model).__name__}.")
        layout = {name: settings.pop(name) for name in _LAYOUT if name in settings}
        super().__init__(name=layout.pop("name", "Front Explorer"))
        self._layout = layout
        self.param.update((asdict(model) if model else {}) | settings)
        shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
        if hasattr(shell, "kernel") and not pn.extension._loaded:
            pn.extension(inline=True)

    def __panel__(self) -> Bridge:
        stretch = {} if "width" in self._layout else {"sizing_mode": "stretch_width"}
        return Bridge(self, **{"margin": 0} | stretch | self._layout)

    def __repr__(self) -> str:
        return f"Explorer({self.model})"
