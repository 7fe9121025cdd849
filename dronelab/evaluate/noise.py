"""The control: a record with the same values, in an order that nothing could forecast."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from dronelab.io import Station, YieldPanel

Record = TypeVar("Record", Station, YieldPanel)
NOTE = "Simulated: independent noise, made by shuffling the years of {}."


def as_noise(record: Record, *, seed: int = 0) -> Record:
    """Each calendar month, or each region, has its years shuffled. The seasons stay.

    A station's variables move together, so a wet month stays a cool one.
    """
    random = np.random.default_rng(seed)
    labels = {"name": f"{record.name} (simulated noise)", "notes": (NOTE.format(record.name),)}
    if isinstance(record, YieldPanel):
        data = record.data.apply(lambda own: _shuffled(own.dropna(), random))
        return replace(record, data=data, **labels)  # type: ignore[arg-type]
    by_month = record.data.groupby(record.data.index.month, group_keys=False)
    data = by_month.apply(lambda own: _shuffled(own, random)).sort_index()
    return replace(record, data=data, filled=None, **labels)  # type: ignore[arg-type]


def _shuffled(values: pd.Series | pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    return values.iloc[random.permutation(len(values))].set_axis(values.index)
