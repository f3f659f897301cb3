"""Someone else's Panel app, with two Explorers in it."""

import panel as pn

from explorer import Explorer

slider = pn.widgets.FloatSlider(name="Host's A", start=0, end=6, step=3, value=0)
one, two = Explorer(A=slider, r0=0.01), Explorer(A=4.5, r0=0.01, seed=2, theme="dark")


def describe(model, estimate):
    return f"Python sees A = {model.A:g}, B = {model.B:g}, N_e of {estimate and estimate.model.B}"


one.servable()
pn.Column(
    slider,
    pn.pane.Str(pn.bind(describe, one.param.model, one.param.estimate)),
    pn.pane.HTML('<button class="primary" id="theirs">Theirs</button>'),
    two,
    sizing_mode="stretch_width",
).servable()
