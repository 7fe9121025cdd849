"""Forecasts that are a set of equally likely values, the members, and their scores.

Members are a DataFrame with a row for each origin. A row may have fewer than the rest, and NaN.
"""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from dronelab._validate import monthly_series
from dronelab.errors import InputError
from dronelab.evaluate.splits import split_labels, target_times
from dronelab.indices import FittedIndex

DROUGHT = -1.0


def resample_history(
    monthly: pd.Series, index: FittedIndex, *, horizon: int, train_end: pd.Timestamp
) -> pd.DataFrame:
    """The index at t + horizon, if the unknown months of its window repeat those of a past year.

    There is a member for each year up to ``train_end``. ``monthly`` is what the index accumulates,
    in mm. A month is unknown if it is after the origin t, or missing.
    """
    monthly, scale = monthly_series(monthly, "The series"), index.scale
    times = target_times(monthly.index, horizon)
    padded = np.r_[np.full(scale - 1, np.nan), monthly, np.full(horizon, np.nan)]
    windows = sliding_window_view(padded, scale)  # row i ends in month i
    known = windows[horizon:].copy()
    known[:, max(scale - horizon, 0) :] = np.nan

    past = pd.DataFrame(windows[: len(monthly)], monthly.index)[:train_end].dropna()
    years, months = past.index.year.unique(), times.month.to_numpy()
    history = np.full((13, len(years), scale), np.nan)  # by calendar month and year
    history[past.index.month, years.get_indexer(past.index.year)] = past
    totals = np.where(np.isnan(known)[:, None], history[months], known[:, None]).sum(axis=2)
    return pd.DataFrame(index.of_array(totals, months[:, None]), monthly.index, years)


def with_errors(
    issued: pd.Series, observed: pd.Series, *, horizon: int, train_end: pd.Timestamp
) -> pd.DataFrame:
    """Single forecasts, plus 49 evenly spaced quantiles of their errors in training."""
    training = split_labels(issued.index, horizon, train_end) == "train"
    errors = (observed.shift(-horizon) - issued)[training].dropna()
    if errors.empty:
        raise InputError("There are no training errors to make a band from. Use a longer period.")
    spread = np.quantile(errors, np.arange(1, 50) / 50)
    return pd.DataFrame(issued.to_numpy()[:, None] + spread, issued.index)


def describe(members: pd.DataFrame) -> pd.DataFrame:
    """Columns median, low80, high80 and p_drought, the share of the members at −1 or below.

    The i-th lowest of n members is taken as quantile i / (n + 1). Then an outcome that is like
    one more member falls in the band 80% of the time.
    """
    members = members.dropna(how="all")
    ordered, counts = np.sort(members.to_numpy(), axis=1), members.count(axis=1).to_numpy()
    edges = np.empty((len(members), 3))
    for count in set(counts):  # np.nanquantile would go row by row
        rows = ordered[counts == count, :count]
        edges[counts == count] = np.quantile(rows, [0.5, 0.1, 0.9], axis=1, method="weibull").T
    table = pd.DataFrame(edges, members.index, ["median", "low80", "high80"])
    return table.assign(p_drought=(ordered <= DROUGHT).sum(axis=1) / counts)


def crps(observed: pd.Series, members: pd.DataFrame) -> pd.Series:
    """Each row's continuous ranked probability score, E|X − y| − E|X − X'| / 2, in y's units.

    For a single member it is the absolute error (Gneiting and Raftery 2007, eq. 21).
    """
    ordered, count = np.sort(members.to_numpy(), axis=1), members.count(axis=1).to_numpy()[:, None]
    ranks = np.arange(1, members.shape[1] + 1)
    half_spread = np.nansum(ordered * (2 * ranks - count - 1) / np.maximum(count, 1) ** 2, axis=1)
    return members.sub(np.asarray(observed), axis=0).abs().mean(axis=1) - half_spread
