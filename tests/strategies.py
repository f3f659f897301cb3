"""Random valid models, for property-based tests."""

import math

from hypothesis import strategies as st

from explorer import FormulaModel, Model


def _logarithmic(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda x: min(max(math.exp(x), low), high))


@st.composite
def models(draw, slowest=0.0005):
    m0, r0 = draw(_logarithmic(0.005, 0.5)), draw(_logarithmic(slowest, 0.1))
    return Model(
        A=draw(st.floats(-0.9, min(12, 1 / m0 - 1))),
        b=draw(st.just(1.0) | st.floats(0.25, 4)),
        B=draw(st.floats(-1, min(12, 1 / r0 - 1))),
        m0=m0,
        r0=r0,
        N=round(draw(_logarithmic(10, 1e9))),
    )


GROWTHS = (
    "{r} * (1 - rho) * (rho - {x})",
    "{r} * (1 - rho) * ({x} - rho)",
    "{r} * (1 - rho) * (0.3 - rho) * ({x} - rho)",
    "20 * {r} * (1 - rho) / (1 + 20 * {r} * rho)",
    "exp({r} * (1 - rho^2)) - 1",
    "{r} * sqrt(rho) * (1 - rho)",
    "",
)
MIGRATIONS = "{m}", "{m} * rho^{k}", "{m} * exp(-3 * {k} * rho)", "{m} * (1 - rho)", ""


@st.composite
def typed_models(draw):
    rates = {"r": draw(_logarithmic(0.02, 0.5)), "m": draw(_logarithmic(0.003, 1))}
    numbers = rates | {"x": draw(st.floats(0.1, 0.9)), "k": draw(st.floats(0.2, 3))}
    texts = {name: f"{value:.3g}" for name, value in numbers.items()}
    migration, growth = (draw(st.sampled_from(x)).format(**texts) for x in (MIGRATIONS, GROWTHS))
    N = round(draw(_logarithmic(50, 1e9)))  # A smaller one takes seconds, so tests give their own.
    return FormulaModel(migration=migration, growth=growth, r0=0.02, N=N)
