from math import log, pi, sqrt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn import metrics as sklearn_metrics
from statsmodels.api import OLS

from dronelab import InputError, RelativeMetricWarning
from dronelab.evaluate import metrics

OBSERVED, FORECAST = [1, 2, 3, 6], [2, 2, 5, 5]  # errors 1, 0, 2, −1; means 3 and 3.5
R = 9 / sqrt(14 * 9)
BY_HAND = {
    "r": R,
    "mse": 1.5,
    "rmse": sqrt(1.5),
    "mae": 1,
    "nse": 1 - 6 / 14,
    "kge": 1 - sqrt((R - 1) ** 2 + (3 / sqrt(14) - 1) ** 2 + (3.5 / 3 - 1) ** 2),
    "willmott": 1 - 6 / (9 + 4 + 4 + 25),
    "legates_mccabe": 1 - 4 / 6,
    "u95": 1.96 * sqrt(5 / 3 + 1.5),
    "mape": 100 * (1 + 0 + 2 / 3 + 1 / 6) / 4,
    "rrmse": 100 * sqrt(1.5) / 3,
    "theil_u1": sqrt(1.5) / (sqrt(50 / 4) + sqrt(58 / 4)),
    "theil_u2": sqrt(6 / 50),
    "log_likelihood": -2 * (log(3 * pi) + 1),
}


def test_every_metric_by_hand():
    assert metrics.all_metrics(OBSERVED, FORECAST) == pytest.approx(BY_HAND)


@given(seed=st.integers(0, 999), n=st.integers(3, 50))
def test_against_scipy_and_scikit_learn(seed, n):
    o, f = np.random.default_rng(seed).gamma(2, size=(2, n))
    assert metrics.r(o, f) == pytest.approx(stats.pearsonr(o, f).statistic)
    assert metrics.nse(o, f) == pytest.approx(sklearn_metrics.r2_score(o, f))
    assert metrics.mape(o, f) / 100 == pytest.approx(
        sklearn_metrics.mean_absolute_percentage_error(o, f)
    )
    assert 0 <= metrics.willmott(o, f) <= 1 and 0 <= metrics.theil_u1(o, f) <= 1


def test_information_criteria_equal_statsmodels(random):
    X, y = random.normal(size=(40, 3)), random.normal(size=40)
    fit = OLS(y, X).fit()
    assert metrics.aic(y, fit.fittedvalues, n_parameters=3) == pytest.approx(fit.aic)
    assert metrics.bic(y, fit.fittedvalues, n_parameters=3) == pytest.approx(fit.bic)


@pytest.mark.parametrize("metric", [metrics.kge, metrics.mape, metrics.rrmse])
def test_relative_metrics_of_an_index_are_computed_with_a_warning(metric):
    with pytest.warns(RelativeMetricWarning):
        assert np.isfinite(metric([-1, 0.5, 1], [-0.5, 0.2, 0.6]))


def test_a_constant_forecast_has_no_correlation():
    assert metrics.r([1, 2, 4], [0.1] * 3) == 0


def test_mape_leaves_out_zeros_and_says_so():
    with pytest.warns(RelativeMetricWarning, match="zero"):
        assert metrics.mape([0, 2, 4], [5, 3, 4]) == 25


@pytest.mark.parametrize(
    ("forecast", "message"),
    [([1, 2], "same length"), ([1, np.nan, 2], "missing"), (pd.Series(1, [1, 2, 3]), "indexes")],
)
def test_pairs_that_do_not_match_are_refused(forecast, message):
    with pytest.raises(InputError, match=message):
        metrics.rmse(pd.Series([1, 2, 3]), forecast)
