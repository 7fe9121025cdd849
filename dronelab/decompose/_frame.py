"""What every decomposition checks on the way in and promises on the way out."""

from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd

from dronelab._validate import numeric_series
from dronelab.errors import InputError

SHORTEST = 16


def signal_values(series: pd.Series) -> np.ndarray:
    """A copy of the values, once they are known to be long enough, complete and not constant."""
    values = numeric_series(series, "The series to decompose").to_numpy(copy=True)
    name = "The series" if series.name is None else f"The series {series.name!r}"
    if len(values) < SHORTEST:
        raise InputError(
            f"A decomposition needs {SHORTEST} values or more, not {len(values)}. "
            "Use a longer period."
        )
    missing = np.isnan(values)
    if missing.any():
        raise InputError(
            f"{name} has {missing.sum()} missing values, the first at "
            f"{series.index[missing][0]}. Drop those at the ends with .dropna(), "
            "and fill those inside or choose a period without them."
        )
    if np.ptp(values) == 0:
        raise InputError(f"{name} is constant, so it has no oscillations. Check the column.")
    return values


def component_frame(
    series: pd.Series, modes: Iterable[np.ndarray], n_components: int, stem: str = "imf"
) -> pd.DataFrame:
    """Columns imf1, imf2, ..., residual. Modes that the data does not hold are zero."""
    parts = np.zeros((len(series), n_components))
    for column, mode in enumerate(modes):
        parts[:, column] = mode
    parts[:, -1] = series.to_numpy(dtype=float) - parts[:, :-1].sum(axis=1)
    return pd.DataFrame(parts, series.index, _names(stem, n_components).copy())


@cache  # a causal run asks at every origin, and pandas is slow to make an index of text
def _names(stem: str, n_components: int) -> pd.Index:
    return pd.Index([*(f"{stem}{k}" for k in range(1, n_components)), "residual"])
