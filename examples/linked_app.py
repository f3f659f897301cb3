"""An app of your own, made of Front Explorer's charts. Click the diagram to choose a model.

panel serve examples/linked_app.py --show
"""

from dataclasses import replace

import holoviews as hv
import panel as pn

from explorer import Model, plot

CAPACITIES = [10**power for power in range(4, 9)]
LABELS = ["No feedback", "Your model"]

shape = pn.widgets.Select(label="Feedback shape b", options=[0.5, 1, 2], value=1)
capacity = pn.widgets.Select(label="Patch capacity N", options=CAPACITIES, value=10**6)
tap = hv.streams.Tap(x=1.5, y=0)  # Where the diagram was last clicked.


def ring(x, y):
    return hv.Points([(x, y)], ["A", "B"]).opts(size=16, color="black", fill_alpha=0, line_width=3)


def diagram(b, N):
    """The dot is the model with no feedback, and the ring follows the clicks."""
    tap.source = rings = hv.DynamicMap(ring, streams=[tap])
    chart = plot(Model(b=b, N=N)) * rings
    return pn.Column(chart.opts(show_legend=False, width=640, height=560))


def comparison(A, B, b, N):
    pair = [Model(b=b, N=N), Model(A=A, B=B, b=b, N=N)]
    sizes = [replace(model, N=n) for n in CAPACITIES for model in pair]
    scaling = plot(sizes, x="N", labels=LABELS * len(CAPACITIES))
    fronts = plot(pair, "profile", labels=LABELS)
    return pn.Column(*(each.opts(width=640, height=280) for each in (scaling, fronts)))


left = pn.bind(diagram, shape, capacity)
right = pn.bind(comparison, tap.param.x, tap.param.y, shape, capacity)
app = pn.Column(pn.Row(shape, capacity), pn.Row(left, right)).servable(title="Linked charts")
