import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

from dronelab import InputError, decompose
from dronelab.decompose._envelopes import spline_through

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


def test_the_compiled_spline_is_scipys(random):
    x, at, out = random.normal(size=(40, 3)), np.array([3, 7, 8, 20, 31, 36]), np.empty((40, 3))
    spline_through(x, at, out)
    knots, rows = [-7, -3, *at, 42, 47], [7, 3, *at, 36, 31]
    np.testing.assert_allclose(out, CubicSpline(knots, x[rows], bc_type="natural")(range(40)))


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
