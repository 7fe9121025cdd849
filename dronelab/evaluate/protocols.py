"""The two protocols. Every step that could look ahead asks here, so no recipe has to branch."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from dronelab._validate import Period, in_period, one_of
from dronelab.errors import InputError
from dronelab.evaluate.lags import complete, lagged
from dronelab.evaluate.splits import split_labels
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

    def fill_gaps(self, table: pd.DataFrame) -> pd.DataFrame:
        """A copy, with each missing value replaced by the mean of its calendar month."""
        known = table[in_period(table.index, self.calibration)]
        normals = known.groupby(known.index.month).mean().reindex(table.index.month)
        filled = table.fillna(normals.set_axis(table.index))
        for name in filled.columns[filled.isna().any()]:
            raise InputError(
                f"{name} has no {filled[name].isna().idxmax():%B} from which to fill its gaps. "
                "Choose a period in which every calendar month was observed."
            )
        return filled

    def extremes(self, series: pd.Series) -> tuple[float, float]:
        """The lowest and the highest value, for min-max scaling."""
        known = complete(series[in_period(series.index, self.calibration)], "Scaling")
        return known.min(), known.max()

    def component_lags(
        self,
        series: pd.Series | pd.DataFrame,
        decompose: Decomposition,
        n_lags: int,
        *,
        warm_up: int = 36,
        in_two_blocks: bool = False,
        **settings: Any,
    ) -> pd.DataFrame:
        """The newest ``n_lags`` values of each component, for each origin.

        As published, the record is decomposed whole, or ``in_two_blocks``: training and test.
        Causally it is decomposed at each origin that has ``warm_up`` values behind it.
        """
        if self.name == "causal":
            return walk_forward(
                series, decompose, n_lags, warm_up=warm_up, progress=self.progress, **settings
            )
        values = complete(series, "A decomposition")
        training = values.index <= self.train_end
        blocks = [values[training], values[~training]] if in_two_blocks else [values]
        parts = pd.concat(decompose(block, **settings) for block in blocks)
        return lagged(parts, n_lags).reindex(series.index)

    def goal(self, real: pd.Series, denoised: pd.Series) -> pd.Series:
        """What a model that denoises learns to forecast. Causally that is the real series."""
        return real if self.name == "causal" else denoised

    def shuffled(self, origins: pd.DatetimeIndex, horizon: int, seed: int) -> np.ndarray:
        """Labels for a split at random, of the same sizes. Causally it stays a split by time."""
        labels = split_labels(origins, horizon, self.train_end)
        return labels if self.name == "causal" else np.random.default_rng(seed).permutation(labels)

    def members(
        self, origins: pd.DatetimeIndex, horizon: int, seed: int, *, count: int, share: float
    ) -> list[np.ndarray]:
        """Labels for ``count`` members that each train on a random ``share`` of the rows.

        As published, each is tested on the rest. Causally they draw from the training period
        alone, and all are tested on the test period.
        """
        by_time = split_labels(origins, horizon, self.train_end)
        if self.name == "causal":
            pool, undrawn = (
                np.flatnonzero(by_time == "train"),
                np.where(by_time == "test", "test", ""),
            )
        else:
            pool, undrawn = np.arange(len(origins)), np.full(len(origins), "test")
        random, rows = np.random.default_rng(seed), np.arange(len(origins))
        draws = (random.choice(pool, round(share * len(pool)), replace=False) for _ in range(count))
        return [np.where(np.isin(rows, drawn), "train", undrawn) for drawn in draws]
