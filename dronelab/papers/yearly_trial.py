"""The bookkeeping of the two recipes for crop yield."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from dronelab.copulas import CopulaFit
from dronelab.errors import InputError
from dronelab.evaluate import baselines, yearly
from dronelab.papers.result import Run
from dronelab.papers.trial import Options

FEWEST_YEARS = 24
FIRST_WINDOW = 15  # years; or half the record, if that is more

Dating = Callable[[pd.Index], pd.DatetimeIndex]


def new_year(years: pd.Index) -> pd.DatetimeIndex:
    return pd.to_datetime(years.astype(str), format="%Y")


class YearlyTrial:
    """``origin`` and ``time`` date the forecast of each year, and its yield."""

    def __init__(
        self,
        options: Options,
        *,
        origin: Dating = lambda years: new_year(years - 1),
        time: Dating = new_year,
    ) -> None:
        if list(options.horizons) != [1]:
            raise InputError("A yield is forecast one season ahead. Leave the horizons out.")
        self.options, self.origin, self.time = options, origin, time
        self.protocol = yearly.YearlyProtocol(options.protocol)
        self.series: dict[str, pd.Series] = {}
        self.fitted: dict[tuple[str, str, int], list[Any]] = {}  # those of the last window
        self.copulas: dict[str, CopulaFit] = {}
        self.tables: dict[str, pd.DataFrame] = {}
        self._rows: list[pd.DataFrame] = []
        self._first_test: list[pd.Timestamp] = []

    def windows(
        self, target: str, series: pd.Series, place: str
    ) -> list[tuple[pd.Index, pd.Index]]:
        """The protocol's windows on the years that have a yield. Also scores the baselines."""
        years = series.dropna().index
        if len(years) < FEWEST_YEARS or series.nunique() < len(years) / 4:
            raise InputError(
                f"{place} has {len(years)} usable years, with {series.nunique()} distinct yields. "
                f"This method needs {FEWEST_YEARS} that vary. Use more years or another region."
            )
        self.series[target] = series.set_axis(self.time(series.index))
        windows = self.protocol.windows(years, first=max(FIRST_WINDOW, len(years) // 2))
        self._first_test.append(self.time(windows[0][0])[-1])
        for known, wanted in windows:
            for name, issued in yearly.baselines(series, known, wanted).items():
                self.record(target, name, wanted, issued, series[wanted])
        return windows

    def record(
        self,
        target: str,
        model: str,
        years: pd.Index,
        forecast: ArrayLike,
        observed: ArrayLike,
        **columns: Any,
    ) -> None:
        """``columns`` adds to the rows, or replaces their split or time."""
        rows = {"target": target, "model": model, "horizon": 1, "split": "test"}
        rows |= {"origin": self.origin(years), "time": self.time(years)}
        values = {"forecast": forecast, "observed": observed} | columns
        rows |= {name: getattr(value, "values", value) for name, value in values.items()}
        self._rows.append(pd.DataFrame(rows).dropna(subset=["forecast", "observed"]))

    def finish(self) -> Run:
        rows = pd.concat(self._rows).sort_values("origin", ignore_index=True)
        order = {
            "model": [*self.options.models, *baselines.NAMES],
            "target": ["joint", *self.series],
        }
        rows = rows[rows.model.isin(order["model"])].sort_values(
            ["target", "model"],
            key=lambda column: column.map(order[column.name].index),
            kind="stable",
        )
        banded = rows.dropna(subset="low") if "low" in rows else pd.DataFrame()
        if len(banded):
            banded = banded[banded.model == banded.model.iloc[0]]
            measured = {
                "mean width": (banded.high - banded.low).mean(),
                "coverage": banded.observed.between(banded.low, banded.high).mean(),
            }
            self.tables["80% band"] = pd.DataFrame(measured, banded.model.unique())
        return Run(
            series=self.series,
            train_end=min(self._first_test),
            forecasts=rows,
            fitted=self.fitted,
            components=pd.DataFrame(),
            importance=pd.DataFrame(),
            copulas=self.copulas,
            bands=banded,
            tables=self.tables,
        )
