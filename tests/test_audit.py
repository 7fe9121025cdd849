from functools import partial

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression

from dronelab import InputError, audit, decompose, evaluate, indices

END = pd.Timestamp("1987-12-01")


def fitted(x):
    features = evaluate.lagged(x, 2)
    return evaluate.fit_forecast(LinearRegression(), features, x, horizon=1, train_end=END)[0]


@pytest.mark.parametrize(
    "fn",
    [
        lambda x: (x - x.mean()) / x.std(),
        lambda x: x / x.max(),
        lambda x: x - x.min(),
        lambda x: x.rank(),
        lambda x: x.rolling(5, center=True).median(),
        lambda x: x.groupby(x.index.year).transform("mean"),
        lambda x: indices.spi(x, 3),
        lambda x: x + 1e-6 * x.shift(-1),
        lambda x: x[x > x.median()],
        decompose.emd,
        decompose.tvf_emd,
        decompose.efd,
        decompose.vmd,
        decompose.wavelet_packet,
    ],
)
def test_what_looks_ahead_is_flagged(rain, fn):
    found = audit(fn, rain)
    assert found.leaks and not found.random and "looks ahead" in repr(found)


def test_memd_is_flagged_on_a_table(fort_collins):
    assert audit(partial(decompose.memd, n_directions=4), fort_collins.data.head(60)).leaks


@pytest.mark.parametrize(
    "fn",
    [
        lambda x: evaluate.lagged(x, 3),
        lambda x: x.rolling(12).mean().dropna(),
        lambda x: x.expanding().max(),
        lambda x: np.cumsum(x.to_numpy()),
        lambda x: x > 30,
        decompose.atrous,
    ],
)
def test_what_only_looks_back_is_cleared(rain, fn):
    found = audit(fn, rain)
    assert (found.leaks, found.reach, found.size, found.random) == (False, 0, 0, False)
    assert found.influence.any(axis=None) and found.plot().png()


@pytest.mark.parametrize("steps", [1, 7, 60])
def test_the_reach_is_how_far_it_looks(rain, steps):
    assert audit(lambda x: x.shift(-steps), rain).reach == steps


def test_the_size_follows_the_futures_share(monthly, random):
    noise = monthly(random.normal(size=400))
    # Two independent draws differ by √2 deviations, and the future is 1/√2 of this output.
    assert audit(lambda x: x + x.shift(-1), noise).size == pytest.approx(1, abs=0.3)
    assert audit(lambda x: x - x.mean(), noise).size < 0.1


def test_interpolating_a_single_gap_is_caught(rain):
    gappy = rain.mask(rain.index == "1970-03-01")
    assert audit(pd.Series.interpolate, gappy).leaks and not audit(pd.Series.ffill, gappy).leaks


@pytest.mark.parametrize("fn", [fitted, lambda x: indices.spi(x, 3, calibration=(None, END))])
def test_a_training_period_is_allowed_for(rain, fn):
    assert audit(fn, rain).leaks and not audit(fn, rain, after=END).leaks


def test_a_random_function_is_told_from_a_leaking_one(rain, random):
    def jittered(centred):
        return lambda x: x.rolling(3, center=centred).mean() + random.normal(size=len(x))

    for fn, leaks in [
        (jittered(False), False),
        (jittered(True), True),
        (lambda x: x * random.normal(), False),
    ]:
        found = audit(fn, rain)
        assert (found.leaks, found.random) == (leaks, True) and "seed it" in repr(found)


def test_a_function_that_changes_its_input_cannot_change_ours(rain):
    def careless(x):
        x.iloc[:] = x.cumsum()
        return x

    before = rain.copy()
    assert not audit(careless, rain).leaks and rain.equals(before)


@pytest.mark.parametrize(
    ("fn", "message"),
    [
        (3, "function itself"),
        (lambda x: x.mean(), "a row for each"),
        (lambda x: x.reset_index(drop=True), "on the index"),
        (lambda x: x.map(lambda _: "dry"), "numbers"),
        (lambda x: x * np.nan, "only NaN"),
    ],
)
def test_a_function_that_cannot_be_audited_is_refused(rain, fn, message):
    with pytest.raises(InputError, match=message):
        audit(fn, rain)
