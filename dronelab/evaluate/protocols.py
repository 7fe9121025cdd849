"""The two protocols. Every step that could look ahead asks here, so no recipe has to branch."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.model_selection import KFold, cross_val_predict

from dronelab._validate import Period, in_period, one_of
from dronelab.copulas import Copula, ranks
from dronelab.errors import InputError
from dronelab.evaluate.lags import complete, lagged
from dronelab.evaluate.splits import split_labels, target_times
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

    def known(self, table: pd.DataFrame) -> pd.DataFrame:
        """The rows of the calibration period."""
        return table[in_period(table.index, self.calibration)]

    def fill_gaps(self, table: pd.DataFrame) -> pd.DataFrame:
        """A copy, with each missing value replaced by the mean of its calendar month."""
        known = self.known(table)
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
        known = complete(self.known(series), "Scaling")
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

    def inputs_of(self, table: pd.DataFrame, horizon: int) -> pd.DataFrame:
        """The inputs at each origin. As published they are those of the target's own month."""
        return table if self.name == "causal" else table.shift(-horizon)

    def votes(
        self,
        fitted: Any,
        issued: pd.Series,
        inputs: pd.DataFrame,
        observed: pd.Series,
        horizon: int,
    ) -> pd.Series:
        """A member's forecasts, for a committee to learn from.

        Causally each training row gets the forecast of a copy that was fitted without its block.
        """
        if self.name == "published":
            return issued
        future = observed.shift(-horizon)
        rows = (split_labels(inputs.index, horizon, self.train_end) == "train") & future.notna()
        rows &= issued.notna()
        votes = issued.copy()
        votes[rows] = cross_val_predict(fitted, inputs[rows].to_numpy(), future[rows], cv=KFold(4))
        return votes

    def ranks(self, monthly: pd.Series) -> pd.Series:
        """Each value's rank from 0 to 1: among all, or causally among its month's in training."""
        if self.name == "published":
            return pd.Series(ranks(monthly), monthly.index, name=monthly.name)
        by_month = monthly.groupby(monthly.index.month)
        return by_month.transform(lambda own: ranks(own, among=own[: self.train_end]))

    def through_copula(self, copula: Copula, monthly: pd.Series, horizon: int) -> pd.Series:
        """A predictor made from a copula of this month and the target month.

        As published it is the copula's value at the two, and so holds the target. Causally it is
        the target's expected value, given this month's rank.
        """
        rank, training = self.ranks(monthly), monthly[: self.train_end]
        if self.name == "published":
            return pd.Series(copula.cdf(rank, rank.shift(-horizon)), monthly.index)
        months = target_times(monthly.index, horizon).month
        expected = pd.Series(np.nan, monthly.index)
        for month, sample in training.groupby(training.index.month):
            expected[months == month] = copula.expectation(sample, given=rank[months == month])
        return expected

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
