import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline
from scipy.signal import argrelmax

from dronelab import InputError, decompose
from dronelab.decompose._envelopes import mean_envelope

T = np.arange(420)
SLOW, MIDDLE, FAST = (np.sin(2 * np.pi * T / period) for period in (53, 16, 5.3))
CHANNELS = pd.DataFrame({"a": SLOW + MIDDLE + FAST, "b": 1000 * (SLOW + FAST), "c": 5 + SLOW})


def test_a_shared_tone_lands_in_one_component_where_emd_scatters_it():
    parts = decompose.memd(CHANNELS)
    for name, size in {"a": 1, "b": 1000, "c": 1}.items():
        assert np.std((parts[name].imf3 / size - SLOW)[50:-50]) < 0.1
        np.testing.assert_allclose(parts[name].sum(axis=1), CHANNELS[name], atol=1e-9)
    assert len({decompose.emd(CHANNELS[name]).T.dot(SLOW).idxmax() for name in CHANNELS}) == 3


def test_the_columns_do_not_depend_on_the_data():
    parts = decompose.memd(CHANNELS[:20], n_components=4, n_directions=8)
    names = ["imf1", "imf2", "imf3", "residual"]
    assert parts.columns.tolist() == [(channel, name) for channel in "abc" for name in names]


def through_peaks(x, projection):
    (at,), last = argrelmax(projection), len(x) - 1
    first_two, last_two = at[:2][::-1], at[-2:][::-1]
    knots, rows = np.r_[-first_two, at, 2 * last - last_two], np.r_[first_two, at, last_two]
    return CubicSpline(knots, x[rows], bc_type="natural")(range(len(x)))


@pytest.mark.parametrize("n_channels", [2, 12, 13, 30])
def test_the_compiled_envelopes_are_scipys_splines(random, n_channels):
    x, ramp = random.normal(size=(40, n_channels)), np.linspace(0, 1, 40)
    oscillating = [*random.normal(size=(4, 40)), np.sin(20 * ramp), np.sin(9 * ramp)]
    upper, lower = (
        np.array([through_peaks(x, sign * one) for one in oscillating]) for sign in (1, -1)
    )
    mean, amplitude, used = mean_envelope(x, np.array([ramp, *oscillating, np.sin(6 * ramp)]))
    assert used == len(oscillating)
    np.testing.assert_allclose(mean, (upper + lower).mean(axis=0) / 2, atol=1e-12)
    np.testing.assert_allclose(amplitude, np.linalg.norm(upper - lower, axis=2).mean(axis=0) / 2)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (CHANNELS.assign(b=1), "'b' is constant"),
        (CHANNELS[:5], "longer"),
        (CHANNELS.assign(c=CHANNELS.c.where(T != 9)), "'c' has 1 missing"),
        (CHANNELS[["a"]], "use emd"),
    ],
)
def test_bad_channels_are_refused_by_name(frame, message):
    with pytest.raises(InputError, match=message):
        decompose.memd(frame)
