import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Model
from explorer.inference import kalman
from explorer.inference.bends import LINEAR, SHAPES
from explorer.inference.kalman import FORECAST, JUMPS, SLOPES

N, STEPS = 1000, 12
START = np.array([1000, 900, 500, 100, 10, 1, 0, 0, 0, 0], float)
LAWS = np.array([0.05, 0.12, 0.04, 0.1, N])


def forecast(laws, moves_last=False):
    """The notes on a census that is not made, without any noise."""
    guess, notes = kalman.new_guess(len(START), 3), np.empty((1, len(START), FORECAST + 1))
    guess.mean[1:-1, SLOPES] = START
    missed = np.full((1, len(START)), np.nan)
    diary = kalman.Diary(np.array([STEPS]), np.ones(1), missed, moves_last)
    while not kalman.follow(guess, laws, kalman.Noise(0.0, 0.0), diary, notes, 5):
        pass
    return notes[0]


def stepped(model, jumping=0):
    """``jumping`` is the share of the diffusion that comes from moves of two patches."""
    n = START
    for _ in range(STEPS):
        out = np.pad(n * model.migration(n / N), 2, mode="symmetric")
        near, far = (out[1:-3] + out[3:-1]) / 2, (out[:-4] + out[4:]) / 2
        n = n + (1 - jumping) * (near - out[2:-2]) + jumping / 4 * (far - out[2:-2])
        n = n * (1 + model.growth(n / N))
    return n


@pytest.mark.parametrize(("index", "b"), [(0, 1), (1, 0.5), (2, 2), (3, 0.25), (4, 4)])
def test_each_shape_of_dispersal_is_the_model_at_its_b(index, b):
    model = Model(A=1.4, b=b, B=1.5, m0=0.05, r0=0.04, N=N)
    assert forecast(SHAPES[index][0] @ LAWS)[:, FORECAST] == pytest.approx(stepped(model))


@given(st.sampled_from(SHAPES[:-1]), st.integers(0, JUMPS - 1))
def test_the_slopes_are_those_of_the_forecast(shape, which):
    laws = shape[0] @ (LAWS + np.array([0, 0, 0, 0, 50]))
    nudge = 1e-6 * max(laws[which], 1) * np.eye(SLOPES)[which]
    change = (forecast(laws + nudge) - forecast(laws - nudge))[:, FORECAST] / 2 / nudge[which]
    assert forecast(laws)[:, which] == pytest.approx(change, rel=1e-4, abs=1e-4)


def test_the_slope_in_jumps_is_that_of_moving_two_patches():
    model = Model(A=1.4, B=1.5, m0=0.05, r0=0.04, N=N)
    change = (stepped(model, 1e-6) - stepped(model)) / 1e-6
    assert forecast(LINEAR @ LAWS)[:, JUMPS] == pytest.approx(change, rel=1e-3, abs=1e-3)


def test_moving_last_is_the_same_steps_in_the_other_order():
    model, n = Model(A=1.4, B=1.5, m0=0.05, r0=0.04, N=N), START
    for _ in range(STEPS):
        n = n * (1 + model.growth(n / N))
        out = np.pad(n * model.migration(n / N), 1, mode="symmetric")
        n = n - out[1:-1] + (out[:-2] + out[2:]) / 2
    assert forecast(LINEAR @ LAWS, moves_last=True)[:, FORECAST] == pytest.approx(n)
