"""The bookkeeping that every recipe shares: targets, baselines, fits, and the table of them all."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from tqdm.auto import tqdm

from dronelab.copulas import CopulaFit
from dronelab.evaluate import (
    Protocol,
    baselines,
    fit_forecast,
    forecast_table,
    training_end,
    training_set,
)
from dronelab.indices import FittedIndex
from dronelab.papers.result import Run

Item = TypeVar("Item")
Grid = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the caller of ``reproduce`` asked for, checked."""

    protocol: str
    targets: Sequence[str]
    horizons: Sequence[int]
    models: Sequence[str]
    settings: dict[str, Any]
    seed: int
    tune: bool
    progress: bool


class Trial:
    """One recipe under one protocol. The first ``fraction`` of the ``dates`` is for training.

    ``splits`` gives, for a horizon, the labels of each member of an ensemble. Most recipes leave
    it as it is: one member, split by time. A date's forecast is the mean over the members that
    have it in the same split.
    """

    def __init__(self, options: Options, dates: pd.DatetimeIndex, *, fraction: float) -> None:
        self.options, self.train_end = options, training_end(dates, fraction=fraction)
        self.protocol = Protocol(options.protocol, self.train_end, progress=options.progress)
        self.splits: Callable[[int], Sequence[np.ndarray | None]] = lambda horizon: [None]
        self.series: dict[str, pd.Series] = {}
        self.observed: dict[str, pd.Series] = {}
        self.members: dict[tuple[str, str, int], pd.DataFrame] = {}
        self.fitted: dict[tuple[str, str, int], list[Any]] = {}
        self.components = pd.DataFrame()
        self.importance: dict[str, pd.Series] = {}
        self.copulas: dict[str, CopulaFit] = {}
        self.bands: list[pd.DataFrame] = []
        self._tables: dict[str, dict[tuple[str, int], pd.DataFrame]] = {}

    def add_series(self, series: pd.Series, observed: pd.Series) -> pd.Series:
        """A target and its baselines. ``series`` has its gaps filled; ``observed`` has not."""
        self.series[series.name], self.observed[series.name] = series, observed
        for horizon in self.options.horizons:  # now, so that too long a horizon fails at once
            for issued in baselines.for_series(series, horizon=horizon, train_end=self.train_end):
                self.record(series, issued.name, horizon, [issued])
        return series

    def add_index(self, index: FittedIndex, monthly: pd.Series, raw: pd.DataFrame) -> pd.Series:
        """The SPI or SPEI of ``monthly`` as a target. It is not observed where ``raw`` has gaps."""
        observed = index.apply(monthly.where(raw.notna().all(axis=1)))
        series = self.add_series(index.apply(monthly), observed)
        for horizon in self.options.horizons:
            issued = baselines.window(monthly, index, horizon=horizon, train_end=self.train_end)
            self.record(series, "window", horizon, [issued])
        return series

    def each(self, items: Sequence[Item]) -> Iterable[Item]:
        """The items, with a progress bar if they take long."""
        hidden = not self.options.progress
        return tqdm(items, f"Fitting ({self.protocol.name})", leave=False, delay=2, disable=hidden)

    def training_set(
        self, target: pd.Series, horizon: int, features: pd.DataFrame
    ) -> tuple[np.ndarray, np.ndarray]:
        (labels,) = self.splits(horizon)
        return training_set(
            features, self.observed[target.name], **self._split(horizon), labels=labels
        )

    def fit(
        self, goal: pd.Series, horizon: int, model: Any, features: pd.DataFrame, grid: Grid | None
    ) -> tuple[list[pd.Series], list[Any]]:
        """Each member's forecasts of any series, and its estimator. A ``grid`` is searched."""
        if grid:
            # The gap keeps each fold's targets from reaching past its first validation origin.
            folds = TimeSeriesSplit(n_splits=3, gap=horizon - 1)
            model = GridSearchCV(
                model, grid, cv=folds, scoring="neg_mean_squared_error", error_score="raise"
            )
        fits = [
            fit_forecast(model, features, goal, **self._split(horizon), labels=labels)
            for labels in self.splits(horizon)
        ]
        estimators = [getattr(fitted, "best_estimator_", fitted) for _, fitted in fits]
        return [issued for issued, _ in fits], estimators

    def forecast(
        self,
        target: pd.Series,
        name: str,
        horizon: int,
        model: Any,
        features: pd.DataFrame,
        grid: Grid | None = None,
    ) -> list[pd.Series]:
        """Fit a model to a target and record it. The ``grid`` is searched if tuning was asked."""
        grid = grid if self.options.tune else None
        issued, fitted = self.fit(self.observed[target.name], horizon, model, features, grid)
        self.record(target, name, horizon, issued, fitted)
        return issued

    def record(
        self,
        target: pd.Series,
        name: str,
        horizon: int,
        issued: Sequence[pd.Series],
        fitted: Sequence[Any] = (),
    ) -> None:
        """Set forecasts, one Series for each member or one for all, beside what happened."""
        key, splits = (target.name, name, horizon), self.splits(horizon)
        issued = list(issued) * len(splits) if len(issued) == 1 else issued
        self.members[key] = pd.concat(
            forecast_table(
                forecasts, self.observed[target.name], **self._split(horizon), labels=labels
            ).assign(member=member)
            for member, (forecasts, labels) in enumerate(zip(issued, splits, strict=True), start=1)
        )
        if fitted:
            self.fitted[key] = list(fitted)

    def forecasts(self, target: str, name: str, horizon: int) -> pd.DataFrame:
        by_date = self.members[target, name, horizon].groupby(["split", "origin"])
        table = by_date.first().assign(forecast=by_date.forecast.mean()).reset_index()
        table = table.sort_values(["split", "origin"], ascending=[False, True])
        return table.drop(columns="member").assign(target=target, model=name)

    def tabulate(self, title: str, target: pd.Series, horizon: int, table: pd.DataFrame) -> None:
        self._tables.setdefault(title, {})[target.name, horizon] = table

    def add_band(self, target: pd.Series, name: str, horizon: int, edges: pd.DataFrame) -> None:
        """``edges`` has low and high by origin. Measures how often the outcome is between them."""
        band = self.forecasts(target.name, name, horizon).query("split == 'test'")
        band = band.join(edges[["low", "high"]], on="origin")
        self.bands.append(band)
        measured = {
            "mean width": (band.high - band.low).mean(),
            "coverage": band.observed.between(band.low, band.high).mean(),
        }
        self.tabulate("band", target, horizon, pd.DataFrame(measured, [name]))

    def finish(self) -> Run:
        targets, names = list(self.series), [*self.options.models, *baselines.NAMES]
        horizons = sorted({1, *self.options.horizons})
        order = sorted(self.members, key=lambda k: (targets.index(k[0]), names.index(k[1]), k[2]))
        return Run(
            series=self.series,
            train_end=self.train_end,
            forecasts=pd.concat(self.forecasts(*key) for key in order),
            fitted=self.fitted,
            components=self.components,
            importance=pd.DataFrame(self.importance).fillna(0),
            copulas=self.copulas,
            bands=pd.concat(self.bands) if self.bands else pd.DataFrame(),
            tables={  # with the levels in our own order, pandas finds the rows sorted
                title: pd.concat(parts, names=["target", "horizon"], levels=[targets, horizons])
                for title, parts in self._tables.items()
            },
        )

    def _split(self, horizon: int) -> dict[str, Any]:
        return {"horizon": horizon, "train_end": self.train_end}


def newest(lags: pd.DataFrame) -> pd.DataFrame:
    """From a table of lags, each series' value at t, under its plain name."""
    return lags.filter(like="(t)").rename(columns=lambda name: name.removesuffix("(t)"))


def lags_of(lags: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    """From a table of lags, those of some of the series."""
    return lags.loc[:, lags.columns.str.rsplit("(", n=1).str[0].isin(list(names))]
