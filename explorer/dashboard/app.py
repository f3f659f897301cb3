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
    """The dashboard, for a notebook, a Panel layout or ``.servable()``.

    Each setting is a Param parameter that follows the page's controls and moves them. Give it a
    value, or a widget that then drives it. ``param.update`` checks several settings together. A
    bad value raises ``InputError`` and changes nothing.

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
    A, b, B, m0, r0, N
        The parameters of ``Model``, with the same limits and defaults.
    migration, growth
        Typed laws, as in ``FormulaModel``. The default, "", is the built-in law.
    seed
        The seed of the live run and of the estimate. The default is 1.
    pace
        The playback speed: "0.25", "1" (the default), "4", "16" or "64". At "1", a second shows
        2.5 / r0 generations.
    method
        "auto" (the default), "scaled", "ancestry" or "fit", as in the function ``estimate``.
    pin
        The ``Model`` that "compare", "selection" and "plane" set beside the current one. The
        default is None.
    s, trait
        Allele 1's advantage and what it is in, as in ``simulate``. They act in the views
        "selection", "surfing" and "plane". The defaults are 0 and "fitness". If another change
        makes s impossible, it goes back to 0.
    frequency
        Allele 1's share at the start of a colony in the view "plane". The default is 0.5.
    tab
        The view: "front" (the default), "plane", "genealogy", "surfing", "selection", "theory",
        "compare", "experiments", "classify" or "lessons".
    tree
        Which family tree is drawn, from 1 (the default) to 50.
    lesson
        The open lesson's file name, without its number and ending. The default is "", for none.
    theme
        "auto" (the default), "light" or "dark".
    experiment
        "fig2" (the default), "fig4", "fig5", "map", "genealogies", "own" or "file".
    setting
        "classroom" (the default) for cheap fronts to 10%, or "paper" for the paper's to 5%.
    measure
        What an experiment shows: "ne" (the default), "collapsed", or "wandering" for 1 / D_f.
    vary
        The parameter that the experiment "own" varies. The default is "N".
    start, stop
        The ends of its range, as text. By default the page chooses them.
    units
        The units of the view "classify": "km-year" (the default), "m-day", "mm-hour", "µm-hour",
        "deme-generation", or "length-time" for those of a table.
    v, r, D
        The speed, growth rate and diffusion coefficient to classify, as text in those units. The
        defaults are "2.3", "0.5" and "2".
    v_error, r_error, D_error
        Their standard errors. The defaults are "0.1", "0.05" and "0.2".
    capacity, spacing, generation_time
        The ``N``, ``spacing`` and ``generation_time`` of ``classify``, as text. Blank by default.
    table
        "counts" opens the simulated counts, and "example" the simulated edges. The default is
        "none".
    generation
        The generation time in a table of counts, as text in the table's unit. It may be blank.
    counted
        When in a generation those counts were made, as in ``infer``. The default, "", is unknown.
    skip
        The percentage of a table's time that is left out at the start. The default is "10".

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
