"""The past as columns, and how far back it is worth looking."""

from collections.abc import Iterable

import pandas as pd

from dronelab._validate import numeric_series, time_step, whole_number
from dronelab.errors import InputError


def lag_names(names: Iterable[object], n_lags: int) -> list[str]:
    steps = [f"t-{lag}" if lag else "t" for lag in reversed(range(n_lags))]
    names = [".".join(map(str, name)) if isinstance(name, tuple) else name for name in names]
    return [f"{name}({step})" for step in steps for name in names]


def lagged(data: pd.Series | pd.DataFrame, n_lags: int) -> pd.DataFrame:
    """The newest ``n_lags`` values known at each origin t, oldest first: x(t-2), x(t-1), x(t)."""
    frame = data.to_frame(data.name or "x") if isinstance(data, pd.Series) else data
    if not isinstance(frame, pd.DataFrame):
        raise InputError("lagged needs a Series or a DataFrame with dates as its index.")
    time_step(frame.index, "The series to lag")
    shifted = [frame.shift(lag) for lag in reversed(range(whole_number(n_lags, "n_lags")))]
    return pd.concat(shifted, axis=1).set_axis(lag_names(frame, n_lags), axis=1)


def correlogram(series: pd.Series, n_lags: int) -> pd.DataFrame:
    """Autocorrelation (``acf``) and partial autocorrelation (``pacf``) at lags 1 to ``n_lags``.

    ``noise`` is 1.96 / √n, which white noise stays within 95% of the time.
    """
    from statsmodels.tsa.stattools import acf, pacf  # slow to import

    values = complete(series, "A correlogram")
    if whole_number(n_lags, "n_lags") >= len(values) // 2:
        raise InputError(f"{len(values)} values allow {len(values) // 2 - 1} lags at most.")
    table = pd.DataFrame(
        {
            "acf": acf(values, nlags=n_lags),
            "pacf": pacf(values, nlags=n_lags, method="ywm"),
            "noise": 1.96 / len(values) ** 0.5,
        }
    )
    return table.iloc[1:].rename_axis("lag")


def complete(series: pd.Series | pd.DataFrame, purpose: str) -> pd.Series | pd.DataFrame:
    """The series from its first value to its last, which must vary and have no gap between."""
    if isinstance(series, pd.DataFrame):
        return pd.DataFrame({name: complete(series[name], purpose) for name in series}).dropna()
    series = numeric_series(series, "The series")
    time_step(series.index, "The series")
    series = series.loc[series.first_valid_index() : series.last_valid_index()]
    if series.isna().any():
        raise InputError(
            f"{purpose} needs a series without gaps, and {series.isna().idxmax():%Y-%m-%d} is "
            "missing. Fill the gaps or choose a period without them."
        )
    if series.nunique() < 2:
        raise InputError(f"{purpose} needs a series that varies. Check the column.")
    return series
