"""Which N_e the page shows: the predicted one, until the measurement is the more precise."""

from dataclasses import replace

from explorer.sim.results import Estimate
from explorer.theory.prediction import predicted_ne

PREDICTED = "predicted"  # The method of an N_e that has not been measured.


def sharper(found: Estimate) -> Estimate:
    """The estimate as it is, or with the prediction in place of its N_e.

    The paper's fit ends before it is as precise, so whoever chose it sees it once it is firm.
    """
    ends = predicted_ne(found.model)
    if ends is None:
        return found
    predicted = replace(found, method=PREDICTED, ne=ends[0], ne_low=ends[1], ne_high=ends[2])
    if found.provisional or found.precision is None:
        return predicted
    is_sharper = found.precision < (predicted.precision or 0)
    return found if is_sharper or found.method == "fit" else predicted
