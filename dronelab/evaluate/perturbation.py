"""The test that defines causal: rewrite the future, and see whether past forecasts move."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from dronelab._validate import last_day
from dronelab.errors import InputError
from dronelab.evaluate.noise import Record
from dronelab.io import YieldPanel
from dronelab.io.station import VARIABLES

ROUNDING = 1e-9


def perturb(station: Record, *, after: str | pd.Timestamp, seed: int = 0) -> Record:
    """A copy of a Station or a YieldPanel, with simulated changes to every value after a date."""
    is_panel, notes = isinstance(station, YieldPanel), (*station.notes, f"Simulated after {after}.")
    later = station.data.index > (last_day(after).year if is_panel else last_day(after))
    if not later.any():
        raise InputError(f"The record has nothing after {after}. Choose an earlier date.")
    random = np.random.default_rng(seed)
    data = station.data.copy()
    if isinstance(station, YieldPanel):
        data[later] *= random.uniform(0.6, 1.8, data[later].shape)
        return replace(station, data=data, notes=notes)
    # Both are biased, so that means and extremes move too. One shift keeps tmin below tmax.
    shift = random.uniform(-1, 4, later.sum())
    for name in data:
        variable, old = VARIABLES[name], data.loc[later, name]
        new = old + shift if variable.unit == "°C" else old * random.uniform(0.4, 2, later.sum())
        data.loc[later, name] = new.clip(*variable.limits(station.step))
    return replace(station, data=data, notes=notes)


def perturbation_test(
    run: Callable[[Record], pd.DataFrame],
    station: Record,
    *,
    after: str | pd.Timestamp,
    seed: int = 0,
) -> pd.DataFrame:
    """How far the forecasts issued up to a date move when the weather after it is changed.

    ``run`` maps a station to a table of forecasts, such as ``reproduce(...).forecasts``. The date
    must be in the test period; for monthly forecasts give a month, such as "1990-06". Returns
    ``largest_change`` and ``causal`` for each target, model, protocol and horizon.
    """
    original = run(station)
    first_test = original.origin[original.split == "test"].min()
    if last_day(after) < first_test:
        raise InputError(f"{after} is in the training period. Choose {first_test:%Y-%m} or later.")
    keys: list[str] = [key for key in ("target", "model", "protocol", "horizon") if key in original]

    def issued_by_then(table: pd.DataFrame) -> pd.Series:
        return table[table.origin <= last_day(after)].set_index([*keys, "origin"]).forecast

    changed = run(perturb(station, after=after, seed=seed))
    # A forecast that appears or vanishes has changed too.
    change = (issued_by_then(changed) - issued_by_then(original)).abs().fillna(np.inf)
    result = change.groupby(keys, sort=False).max().to_frame("largest_change")
    return result.assign(causal=result.largest_change <= ROUNDING).reset_index()
