"""Scores. Each takes (observed, forecast), written o and f below, with ō the mean of o.

A score that would divide by zero, such as the NSE of constant observations, is NaN.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dronelab._validate import whole_number
from dronelab.errors import InputError, RelativeMetricWarning, warn


def r(observed: ArrayLike, forecast: ArrayLike) -> float:
    """Pearson's correlation. It is blind to bias and to scale. A constant forecast gets 0."""
    o, f = _pair(observed, forecast)
    if _std(o) and not _std(f):
        return 0.0
    return _ratio(np.mean((o - o.mean()) * (f - f.mean())), _std(o) * _std(f))


def mse(observed: ArrayLike, forecast: ArrayLike) -> float:
    """Mean of (f − o)², in the squared units of the data."""
    o, f = _pair(observed, forecast)
    return float(np.mean((f - o) ** 2))


def rmse(observed: ArrayLike, forecast: ArrayLike) -> float:
    """√MSE, in the units of the data."""
    return mse(observed, forecast) ** 0.5


def mae(observed: ArrayLike, forecast: ArrayLike) -> float:
    """Mean of |f − o|, in the units of the data."""
    o, f = _pair(observed, forecast)
    return float(np.mean(np.abs(f - o)))


def nse(observed: ArrayLike, forecast: ArrayLike) -> float:
    """Nash-Sutcliffe efficiency, 1 − MSE / var(o). Zero is as good as forecasting ō."""
    o, f = _pair(observed, forecast)
    return 1 - _ratio(mse(o, f), _std(o) ** 2)


def kge(observed: ArrayLike, forecast: ArrayLike) -> float:
    """Kling-Gupta efficiency (2009), 1 − √((r − 1)² + (σf/σo − 1)² + (f̄/ō − 1)²)."""
    o, f = _relative_pair(observed, forecast)
    parts = np.array([r(o, f), _ratio(_std(f), _std(o)), _ratio(f.mean(), o.mean())])
    return float(1 - np.linalg.norm(parts - 1))


def willmott(observed: ArrayLike, forecast: ArrayLike) -> float:
    """Willmott's index of agreement, 1 − Σ(f − o)² / Σ(|f − ō| + |o − ō|)²."""
    o, f = _pair(observed, forecast)
    return 1 - _ratio(mse(o, f), np.mean((np.abs(f - o.mean()) + np.abs(o - o.mean())) ** 2))


def legates_mccabe(observed: ArrayLike, forecast: ArrayLike) -> float:
    """1 − Σ|f − o| / Σ|o − ō|: NSE without the squares."""
    o, f = _pair(observed, forecast)
    return 1 - _ratio(mae(o, f), np.mean(np.abs(o - o.mean())) if _std(o) else 0)


def u95(observed: ArrayLike, forecast: ArrayLike) -> float:
    """1.96 √(s² + MSE), with s the sample standard deviation of f − o; in the data's units."""
    o, f = _pair(observed, forecast)
    return float(1.96 * np.sqrt(np.var(f - o, ddof=1) + mse(o, f)))


def mape(observed: ArrayLike, forecast: ArrayLike) -> float:
    """Mean of |f − o| / |o|, in %, where o is not zero. Some papers call it RMAE or RPE."""
    o, f = _relative_pair(observed, forecast, each=True)
    return 100 * _ratio(np.abs((f - o)[o != 0] / o[o != 0]).sum(), (o != 0).sum())


def rrmse(observed: ArrayLike, forecast: ArrayLike) -> float:
    """RMSE / ō, in %."""
    o, f = _relative_pair(observed, forecast)
    return 100 * _ratio(rmse(o, f), o.mean())


def theil_u1(observed: ArrayLike, forecast: ArrayLike) -> float:
    """RMSE / (√mean(o²) + √mean(f²)), from 0 (perfect) to 1."""
    o, f = _pair(observed, forecast)
    return _ratio(rmse(o, f), np.sqrt(np.mean(o**2)) + np.sqrt(np.mean(f**2)))


def theil_u2(observed: ArrayLike, forecast: ArrayLike) -> float:
    """√(Σ(f − o)² / Σo²). One is as good as forecasting zero."""
    o, f = _pair(observed, forecast)
    return _ratio(rmse(o, f), np.sqrt(np.mean(o**2)))


def log_likelihood(observed: ArrayLike, forecast: ArrayLike) -> float:
    """−n/2 (ln(2π MSE) + 1): that of the errors, were they independent and normal about zero."""
    o, f = _pair(observed, forecast)
    variance = mse(o, f)
    return float(-len(o) / 2 * (np.log(2 * np.pi * variance) + 1)) if variance else np.inf


def aic(observed: ArrayLike, forecast: ArrayLike, *, n_parameters: int) -> float:
    """Akaike's criterion, 2k − 2 ln L, for a model with k fitted parameters."""
    k = whole_number(n_parameters, "n_parameters", minimum=0)
    return 2 * k - 2 * log_likelihood(observed, forecast)


def bic(observed: ArrayLike, forecast: ArrayLike, *, n_parameters: int) -> float:
    """Schwarz's criterion, k ln n − 2 ln L."""
    o, f = _pair(observed, forecast)
    k = whole_number(n_parameters, "n_parameters", minimum=0)
    return float(k * np.log(len(o)) - 2 * log_likelihood(o, f))


def all_metrics(observed: ArrayLike, forecast: ArrayLike) -> dict[str, float]:
    """Every metric by name, except AIC and BIC, which need a count of parameters."""
    o, f = _pair(observed, forecast)
    functions = (
        r, rmse, mae, nse, mse, kge, willmott, legates_mccabe, u95,
        mape, rrmse, theil_u1, theil_u2, log_likelihood,
    )  # fmt: skip
    return {metric.__name__: metric(o, f) for metric in functions}


def _pair(observed: ArrayLike, forecast: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    o, f = np.asarray(observed, dtype=float), np.asarray(forecast, dtype=float)
    if o.ndim != 1 or o.shape != f.shape or len(o) < 2:
        raise InputError(
            f"observed has shape {o.shape} and forecast {f.shape}. "
            "Give two sequences of the same length, two or more."
        )
    if (
        isinstance(observed, pd.Series)
        and isinstance(forecast, pd.Series)
        and not observed.index.equals(forecast.index)
    ):
        raise InputError(
            "observed and forecast have different indexes. Date each forecast by its target, "
            "or pass .to_numpy() if the rows do correspond."
        )
    if not (np.isfinite(o).all() and np.isfinite(f).all()):
        raise InputError("observed or forecast has missing values. Drop those rows from both.")
    return o, f


def _relative_pair(
    observed: ArrayLike, forecast: ArrayLike, *, each: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """The pair, for a metric that divides by ō, or by ``each`` observation."""
    o, f = _pair(observed, forecast)
    if o.min() < 0 or not o.any():
        warn(
            "KGE, MAPE and RRMSE divide by the observations or by their mean, so they say nothing "
            "about a series with values on both sides of zero. Read r, RMSE and NSE instead.",
            RelativeMetricWarning,
        )
    elif each and not o.all():
        warn("MAPE leaves out the observations that are zero. Use MAE.", RelativeMetricWarning)
    return o, f


def _std(x: np.ndarray) -> float:
    return float(x.std()) if np.ptp(x) else 0.0  # the std of a constant can be a rounding error


def _ratio(numerator: float, denominator: float) -> float:
    return float(numerator / denominator) if denominator else np.nan
