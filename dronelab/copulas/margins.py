"""Probabilities from counts, by Gringorten's (1963) rule: (k − 0.44) / (n + 0.12)."""

import numpy as np
from numpy.typing import ArrayLike


def ranks(values: ArrayLike, *, among: ArrayLike | None = None) -> np.ndarray:
    """The probability of no more than each value, in the sample ``among`` or in the values."""
    values = np.asarray(values, dtype=float)
    sample = np.sort(values if among is None else np.asarray(among, dtype=float))
    sample = sample[~np.isnan(sample)]
    counts = np.maximum(np.searchsorted(sample, values, side="right"), 0.7)  # below all, but not 0
    return np.where(np.isnan(values), np.nan, _probability(counts, len(sample)))


def empirical_joint(x: ArrayLike, y: ArrayLike) -> np.ndarray:
    """For each pair, the probability of a pair that is at or below it in both variables."""
    x, y = np.asarray(x), np.asarray(y)
    return _probability(((x <= x[:, None]) & (y <= y[:, None])).sum(axis=1), len(x))


def _probability(count: np.ndarray, total: int) -> np.ndarray:
    return (count - 0.44) / (total + 0.12)
