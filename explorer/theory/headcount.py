"""How many individuals a front holds, which is the number to set its N_e against."""

from functools import lru_cache

import numpy as np

from explorer.model import Model
from explorer.theory.prediction import predict, profile

BULK = 0.9  # A deme that is fuller than this belongs to the bulk.


@lru_cache(maxsize=256)
def individuals_in_front(model: Model) -> float | None:
    """All who live ahead of the bulk, in the theory's front. None if that does not advance."""
    shape = profile(model)
    if shape is None or not predict(model).regime:
        return None
    is_ahead = shape.density <= BULK
    return model.N * float(np.trapezoid(shape.density[is_ahead], shape.position[is_ahead]))
