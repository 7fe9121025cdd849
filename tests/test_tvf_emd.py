import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import PchipInterpolator, make_lsq_spline

from dronelab import InputError
from dronelab.decompose import emd, tvf_emd
from dronelab.decompose._splines import interpolate, least_squares_spline

T = np.arange(500)
MIDDLE = slice(50, -50)


def tone(frequency):
    return np.sin(2 * np.pi * frequency * T)


def miss(found, truth):
    return np.linalg.norm((found - truth)[MIDDLE]) / np.linalg.norm(truth[MIDDLE])


def first_mode(method, signal):
    return method(pd.Series(signal)).imf1.to_numpy()


def test_three_tones_come_out_fastest_first():
    tones = [0.5 * tone(0.21), tone(0.07), 2 * tone(0.015)]
    parts = tvf_emd(pd.Series(sum(tones)), n_components=3).to_numpy().T
    assert max(map(miss, parts, tones)) < 0.1


def test_a_chirp_is_followed_through_frequencies_that_the_other_wave_also_takes():
    """No fixed filter could do this: the slow wave ends faster than the fast one begins."""
    fast = 0.7 * np.sin(2 * np.pi * (0.05 * T + 0.0002 * T**2))
    slow = np.sin(2 * np.pi * (0.02 * T + 0.00008 * T**2))
    assert miss(first_mode(tvf_emd, fast + slow), fast) < 0.1


def test_close_tones_are_parted_where_emd_fails():
    fast, slow = 0.6 * tone(0.1), tone(0.07)
    assert miss(first_mode(tvf_emd, fast + slow), fast) < 0.1
    assert miss(first_mode(emd, fast + slow), fast) > 0.5


def test_a_burst_is_isolated_where_emd_mixes_modes():
    burst = 0.4 * tone(0.2) * (np.abs(T - 250) < 60)
    assert miss(first_mode(tvf_emd, burst + tone(0.02)), burst) < 0.2
    assert miss(first_mode(emd, burst + tone(0.02)), burst) > 1


def test_emd_parts_distant_tones():
    assert miss(first_mode(emd, tone(0.08) + tone(0.01)), tone(0.08)) < 0.05


def test_rounding_errors_do_not_grow(spei, random):
    shaken = spei + 1e-14 * random.normal(size=len(spei))
    np.testing.assert_allclose(tvf_emd(shaken), tvf_emd(spei), atol=1e-4)


def test_the_envelope_equals_scipys_between_its_second_and_last_but_one_points(random):
    values, at = random.normal(size=100), np.array([3, 10, 12, 30, 31, 55, 70, 96])
    expected = PchipInterpolator(at, values[at])(np.arange(10, 71))
    np.testing.assert_allclose(interpolate(at, values)[10:71], expected, atol=1e-12)


@pytest.mark.parametrize("order", [2, 4, 12, 26])
def test_the_spline_fit_equals_scipys(random, order):
    x, inner = random.normal(size=500), np.arange(7.0, 495, 7) + random.integers(-2, 3, 70)
    clamped = np.r_[[0] * order, inner, [499.5] * order]
    expected = make_lsq_spline(T, x, clamped, k=order - 1)(T)
    tolerance = 2e-3 if order == 26 else 1e-6  # at order 26 the ridge begins to show
    np.testing.assert_allclose(least_squares_spline(x, clamped, order), expected, atol=tolerance)


@pytest.mark.parametrize("setting", [{"bandwidth": 0}, {"spline_order": 99}, {"max_sifts": 1.5}])
def test_a_bad_setting_is_named(spei, setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        tvf_emd(spei, **setting)
