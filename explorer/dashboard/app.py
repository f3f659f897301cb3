"""The dashboard as a Panel component."""

from typing import Any

import panel as pn
import param

from explorer.dashboard.private.of_panel import load_into_notebook
from explorer.dashboard.state import State
from explorer.dashboard.transport.bridge import Bridge
from explorer.model import Model, check_model
from explorer.model.typed import settings_of
from explorer.support.files import in_notebook

_LAYOUT = [name for name in pn.viewable.Layoutable.param if name != "name"]  # Such as height.


class Explorer(State, pn.viewable.Layoutable, pn.viewable.Viewer):
    """The dashboard, for a Panel layout, ``.servable()`` or a notebook.

    ``Explorer(A=4.5, r0=0.01)`` or ``Explorer(model)``. The model's parameters, and every other key
    of a link, are Param parameters that follow the controls and move them. ``model`` and
    ``estimate`` give what is showing. A bad value raises ``InputError`` and changes nothing.
    """

    def __init__(self, model: Model | None = None, **settings: Any) -> None:
        of_model = {} if model is None else settings_of(check_model(model))
        # A subclass's read-only parameters can only be given to Param's own constructor.
        own = [
            name
            for name in settings
            if name in type(self).param and name not in ("model", "estimate")
        ]
        constants = {name: settings.pop(name) for name in own if type(self).param[name].constant}
        super().__init__(**{"name": "Front Explorer"} | constants)
        stretch = {} if "width" in settings else {"sizing_mode": "stretch_width"}
        self.param.update({"margin": 0} | stretch | of_model | settings)
        self._bridge = Bridge(self, **{name: getattr(self, name) for name in _LAYOUT})
        self.param.watch(self._lay_out, _LAYOUT)
        if in_notebook():
            load_into_notebook()

    def __panel__(self) -> Bridge:
        return self._bridge

    def _lay_out(self, *changes: param.parameterized.Event) -> None:
        self._bridge.param.update({change.name: change.new for change in changes})

    def __repr__(self) -> str:
        return f"Explorer({self.model})"
