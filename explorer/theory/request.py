"""What may be asked of the theory, and of ``classify``."""

import math
from typing import Annotated, Any

from explorer.model.definition import ALONG_FRONT
from explorer.support.inputs import InputError, check_number, parse_number
from explorer.support.options import Choice, Number, Option, Request
from explorer.support.reports import Charts, Drawing

NU = Number("the speed over the Fisher speed, for --solve", 1, 100)
FEEDBACK = Choice("find the A or B that gives --nu", ("A", "B"))
DISPERSAL = Choice("the law that --diffusion obeys", ("flux", "source-deme"), default="flux")
WAVE_CHARTS: Charts = {kind: Drawing("shapes.of_shape", x) for kind, x in ALONG_FRONT.items()}


class _Measurement(Option):
    """A number above zero, in the user's own units."""

    def parse(self, name: str, text: str) -> float:
        return parse_number(name, text)

    def check(self, name: str, value: Any) -> Any:
        if check_number(self.label, value, -math.inf, math.inf) <= 0:
            raise InputError(f"{self.label} = {value:g} must be above zero.")
        return check_number(self.label, value, 1e-30, 1e30)


class _Capacity(_Measurement):
    def parse(self, name: str, text: str) -> float:
        return parse_number(name, text, whole=True)


class _Error(_Measurement):
    def check(self, name: str, value: Any) -> Any:
        return value  # Its limit depends on the measurement, so ``relative_error`` checks it.


_N = _Capacity("individuals in a full patch", label="Patch capacity")
_GROWTH = _Measurement(
    "at low density, as a continuous rate: ln(1 + r0) a generation", label="Growth rate"
)
_ERROR = _Error("one standard error")


class ClassifyRequest(Request):
    speed: Annotated[float, _Measurement("of the expansion", label="Speed")]
    growth_rate: Annotated[float, _GROWTH]
    diffusion: Annotated[float, _Measurement("at low density", label="Diffusion coefficient")]
    speed_error: Annotated[float, _ERROR] = 0
    growth_rate_error: Annotated[float, _ERROR] = 0
    diffusion_error: Annotated[float, _ERROR] = 0
    N: Annotated[float | None, _N] = None
    spacing: Annotated[
        float | None, _Measurement("the distance between patches", label="Patch spacing")
    ] = None
    generation_time: Annotated[
        float | None, _Measurement("in the speed's unit of time", label="Generation time")
    ] = None

    def relative_error(self, name: str) -> float:
        value, error = getattr(self, name), getattr(self, f"{name}_error")
        subject = f"The uncertainty of {self.options()[name].label.lower()}"
        return float(check_number(subject, error, 0, 10 * value) / value)
