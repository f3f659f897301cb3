"""The dashboard as a Panel component."""

import inspect
import textwrap
from typing import Any

import panel as pn
import param

from explorer.dashboard.assembly import PageState
from explorer.dashboard.private.of_panel import load_into_notebook
from explorer.dashboard.transport.bridge import Bridge
from explorer.model import Model, check_model
from explorer.model.typed import settings_of
from explorer.support.files import in_notebook
from explorer.support.options import Option

_LAYOUT = [name for name in pn.viewable.Layoutable.param if name != "name"]  # Such as height.


class Explorer(PageState, pn.viewable.Layoutable, pn.viewable.Viewer):
    """The dashboard, for a notebook, a Panel layout or ``.servable()``.

    Each setting is a Param parameter that follows the page's controls and moves them. Give it a
    value, or a widget that then drives it. ``param.update`` checks several settings together. A
    bad value raises ``InputError`` and changes nothing. If another change makes ``s`` impossible,
    it goes back to 0.

    Parameters
    ----------
    model
        The model to start from. The default is ``Model()``.
    settings
        Any of the attributes below that can be set, and Panel's layout options such as ``height``.

    Attributes
    ----------
    model
        The model that is showing. It is read-only.
    estimate
        The ``Estimate`` that is showing, or None until there is an N_e. It is read-only, and grows
        only while a browser shows the page.
    {settings}

    Examples
    --------
    >>> from explorer import Explorer
    >>> app = Explorer(A=4.5, tab="theory", height=800)
    >>> app.N = 10**6
    >>> app.model.changes()
    {'A': 4.5, 'N': 1000000}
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
        self._set({"margin": 0} | stretch | of_model | settings)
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


def _described(name: str, option: Option) -> str:
    return f"{name}\n{textwrap.indent(textwrap.fill(option.summary, 90), ' ' * 4)}"


Explorer.__doc__ = inspect.cleandoc(Explorer.__doc__ or "").replace(
    "{settings}", "\n".join(_described(*each) for each in PageState._options.items())
)
