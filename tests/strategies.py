"""Random valid models, for property-based tests."""

import math

from hypothesis import strategies as st

from explorer import Model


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
