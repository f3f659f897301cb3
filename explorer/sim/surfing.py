"""Marking everyone at one spot, and the chance that the mark takes over."""

import numpy as np

from explorer.model import Model
from explorer.sim.front import Front
from explorer.theory.prediction import profile


def mark(front: Front, model: Model, deme: int) -> tuple[int, float | None]:
    """Give allele 1 to everyone within half a front width of ``deme``, and to nobody else.

    Returns how many are marked and the theory's chance that they fix, if it has one. Where there
    is nobody to mark, the front is left as it was.
    """
    demes = np.arange(front.box.size)
    marked = np.where(abs(demes - deme) <= round(model.width / 2), front.total, 0)
    if not marked.any():
        return 0, None
    front.first[:] = marked
    shape = profile(model, finite=True)
    if shape is None or shape.ancestors is None:
        return int(marked.sum()), None
    # An individual's chance is P / rho. Stragglers past the theory's tip get the best there is.
    inside = shape.density > 1e-3 / model.N
    each = np.maximum.accumulate((shape.ancestors / shape.density)[inside])
    origin = shape.origin_for(front.box.size, front.total.sum() / model.N)
    worth = np.interp(demes - origin, shape.position[inside], each)
    return int(marked.sum()), float(worth @ marked / (worth @ front.total))
