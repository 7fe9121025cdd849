"""The two protocols. Every step that could look ahead asks here, so no recipe has to branch."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import pandas as pd

from dronelab._validate import Period, in_period, one_of
from dronelab.errors import InputError
from dronelab.evaluate.lags import complete, lagged
from dronelab.evaluate.walk import Decomposition, walk_forward

PROTOCOLS = ("published", "causal")


@dataclass(frozen=True)
class Protocol:
    """What the preparation of the data may see.

    Under "published" it sees the whole record. Under "causal" whatever is estimated comes from
    the dates up to ``train_end``, and whatever is computed for an origin stops at that origin.
    """

    name: str
    train_end: pd.Timestamp
    _: KW_ONLY
    progress: bool = True

    def __post_init__(self) -> None:
        one_of(self.name, "protocol", PROTOCOLS)

    @property
    def calibration(self) -> Period | None:
        """The period from which an index or a scaling may be estimated."""
        return (None, self.train_end) if self.name == "causal" else None

    def fill_gaps(self, monthly: pd.DataFrame) -> pd.DataFrame:
        """A copy, with each missing value replaced by the mean of its calendar month."""
        known = monthly[in_period(monthly.index, self.calibration)]
        normals = known.groupby(known.index.month).mean().reindex(monthly.index.month)
        filled = monthly.fillna(normals.set_axis(monthly.index))
        for name in filled.columns[filled.isna().any()]:
            raise InputError(
                f"{name} has no {filled[name].isna().idxmax():%B} from which to fill its gaps. "
                "Choose a period in which every calendar month was observed."
            )
        return filled

    def component_lags(
        self, series: pd.Series, decompose: Decomposition, n_lags: int, **settings: Any
    ) -> pd.DataFrame:
        """The newest ``n_lags`` values of each component, for each origin."""
        if self.name == "causal":
            return walk_forward(series, decompose, n_lags, progress=self.progress, **settings)
        whole = decompose(complete(series, "A decomposition"), **settings)
        return lagged(whole, n_lags).reindex(series.index)
