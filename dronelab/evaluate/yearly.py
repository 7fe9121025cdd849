"""The two protocols and the baselines for crop yields, which are indexed by year."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.model_selection import KFold, cross_val_predict

from dronelab._validate import one_of
from dronelab.copulas import CopulaFit
from dronelab.evaluate.protocols import PROTOCOLS

N_FOLDS = 3
TREND_YEARS = 15  # technology changes pace, so older years mislead
FEWEST_FOR_A_LINE = 5


@dataclass(frozen=True)
class YearlyProtocol:
    """Records are short, so "causal" fits afresh for each year, on all the years before it."""

    name: str

    def __post_init__(self) -> None:
        one_of(self.name, "protocol", PROTOCOLS)

    def windows(self, years: pd.Index, *, first: int) -> list[tuple[pd.Index, pd.Index]]:
        """The years to learn from and the years to forecast. As published both are all of them."""
        if self.name == "published":
            return [(years, years)]
        return [(years[:count], years[count : count + 1]) for count in range(first, len(years))]

    def trend(self, series: pd.Series) -> pd.Series:
        """What is taken off before a model sees the yields. As published, nothing."""
        return running_trend(series) if self.name == "causal" else pd.Series(0.0, series.index)

    def training_outputs(self, model: Any, X: np.ndarray, y: np.ndarray) -> np.ndarray:
        """A model's outputs for a second model to learn from. Causally they are out of fold."""
        if self.name == "causal":
            return cross_val_predict(model, X, y, cv=KFold(N_FOLDS))
        return clone(model).fit(X, y).predict(X)

    def scored_year(self, years: pd.Index) -> pd.Index:
        """The year that a forecast from last year's yield is compared with. As published, that."""
        return years if self.name == "causal" else years - 1

    def scored_pair(
        self, fit: CopulaFit, forecast: np.ndarray, observed: np.ndarray
    ) -> tuple[str, np.ndarray, np.ndarray]:
        """The target of a copula model, and the two things that its scores compare.

        As published they are the fitted and the empirical joint probability, not yields.
        """
        if self.name == "causal":
            return "yield", forecast, observed
        return "joint", fit.copula.cdf(fit.u, fit.v), fit.empirical


def running_trend(series: pd.Series) -> pd.Series:
    """For each year, the straight line through the last 15 yields before it, carried on.

    The first five have too few before them, and lie on their own line: theirs are no forecasts.
    """
    known, trend = series.dropna(), np.full(len(series), np.nan)
    years, values = known.index.to_numpy(), known.to_numpy()
    for row, year in enumerate(series.index if len(known) >= FEWEST_FOR_A_LINE else []):
        end = max(int(np.searchsorted(years, year)), FEWEST_FOR_A_LINE)
        recent = slice(max(end - TREND_YEARS, 0), end)
        trend[row] = np.polyfit(years[recent] - year, values[recent], 1)[1]
    return pd.Series(trend, series.index)


def baselines(series: pd.Series, known: pd.Index, wanted: pd.Index) -> dict[str, pd.Series]:
    """persistence, climatology, ar (of order one) and trend, fitted to the ``known`` years."""
    last = series.ffill().shift()
    pairs = pd.concat([last[known], series[known]], axis=1).dropna().to_numpy()
    slope, constant = np.linalg.lstsq(np.vander(pairs[:, 0], 2), pairs[:, 1])[0]
    return {
        "persistence": last[wanted],
        "climatology": pd.Series(series[known].mean(), wanted),
        "ar": constant + slope * last[wanted],
        "trend": running_trend(series)[wanted],
    }
