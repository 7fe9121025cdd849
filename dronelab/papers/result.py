"""What a reproduction gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from dronelab._validate import one_of


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run:
    """One paper under one protocol, with its intermediate steps."""

    series: pd.Series  # the index that is forecast, as this protocol computes it
    train_end: pd.Timestamp
    forecasts: pd.DataFrame
    components: pd.DataFrame  # each component's value at t, as seen from origin t
    importance: pd.DataFrame  # the selector's weight of each feature, a column to a horizon
    parameters: dict[tuple[str, int], dict[str, Any]]  # the settings of each (model, horizon)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """``scores`` and ``forecasts`` have the columns of scores.csv and forecasts.csv.

    ``runs`` holds the intermediate steps by protocol, ``notes`` whatever needs care.
    """

    paper: str
    site: str
    scores: pd.DataFrame
    forecasts: pd.DataFrame
    runs: dict[str, Run]
    settings: dict[str, Any]
    notes: tuple[str, ...]

    def table(
        self, metric: str = "r", *, split: str = "test", models: Sequence[str] | None = None
    ) -> pd.DataFrame:
        """One metric, with a row for each protocol and model and a column for each horizon."""
        one_of(metric, "metric", list(self.scores.loc[:, "n":]))
        rows = _matching(self.scores, split=[split], model=models)
        table = rows.pivot(index=["protocol", "model"], columns="horizon", values=metric)
        return table.reindex(pd.MultiIndex.from_frame(rows[["protocol", "model"]]).unique())

    def select(
        self,
        protocol: str,
        *,
        horizon: int | None = None,
        models: Sequence[str] | None = None,
        split: str = "test",
    ) -> pd.DataFrame:
        """Some rows of ``forecasts``, in the form that the figures in ``plots`` take."""
        horizons = None if horizon is None else [horizon]
        return _matching(
            self.forecasts, protocol=[protocol], horizon=horizons, model=models, split=[split]
        )

    def __repr__(self) -> str:
        return f"{self.paper} at {self.site}: test r\n{self.table().round(3)}"

    def _repr_html_(self) -> str:
        heading = (
            f'<p class="mathjax_ignore"><b>{self.paper}</b> at {escape(self.site)}: test r</p>'
        )
        return heading + self.table().round(3).to_html()


def _matching(table: pd.DataFrame, **wanted: Sequence[Any] | None) -> pd.DataFrame:
    rows = pd.Series(True, table.index)
    for column, values in wanted.items():
        if values is not None:
            present = table[column].astype(str)
            rows &= present.isin([one_of(str(value), column, present.unique()) for value in values])
    return table[rows]
