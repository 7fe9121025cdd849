"""Whether one forecast beats another by more than chance. Both work on the loss of each case."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from dronelab._validate import whole_number
from dronelab.errors import InputError

N_RESAMPLES = 2000
FEWEST_CASES = 8


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float


def skill_interval(loss: ArrayLike, reference: ArrayLike, *, block: int, seed: int = 0) -> Interval:
    """Skill, 1 − mean(loss) / mean(reference), and its 95% interval. The cases are in time order.

    Errors that are close in time are alike, so the bootstrap draws runs of ``block`` cases,
    wrapping round the end (Politis and Romano 1992). With few runs its percentiles are too
    narrow, so it gives the standard error of the log ratio, and Student's t the interval.
    """
    pairs = _pairs(loss, reference)
    count = pairs.shape[1]
    block = min(whole_number(block, "block"), count // 4)
    runs = sum(np.roll(pairs, -shift, axis=1) for shift in range(block))
    n_runs = round(count / block)
    starts = np.random.default_rng(seed).integers(count, size=(N_RESAMPLES, n_runs))
    ours, theirs = np.log(np.asarray(runs)[:, starts].sum(axis=2) + np.finfo(float).eps)
    reach = stats.t.ppf(0.975, n_runs - 1) * np.std(ours - theirs) * np.sqrt(n_runs / (n_runs - 1))
    ratio = pairs[0].sum() / pairs[1].sum()
    return Interval(*map(float, 1 - ratio * np.exp([0, reach, -reach])))


def diebold_mariano(loss: ArrayLike, reference: ArrayLike, *, horizon: int = 1) -> float:
    """The two-sided p-value for equal mean loss (Diebold and Mariano 1995).

    The variance of the mean difference is Newey and West's, over horizon − 1 lags and n^⅓ more,
    since a poor forecast's errors are alike for longer than its horizon. The statistic has the
    correction of Harvey, Leybourne and Newbold (1997) for short samples.
    """
    ours, theirs = _pairs(loss, reference)
    count, horizon = len(ours), min(whole_number(horizon, "horizon"), len(ours) // 2)
    difference = ours - theirs
    centred, n_lags = difference - difference.mean(), horizon - 1 + int(count ** (1 / 3))
    variance = centred @ centred + 2 * sum(
        (1 - lag / (n_lags + 1)) * centred[lag:] @ centred[:-lag] for lag in range(1, n_lags + 1)
    )
    if variance <= 0:
        return float(not difference.any())
    correction = np.sqrt((count + 1 - 2 * horizon + horizon * (horizon - 1) / count) / count)
    statistic = correction * difference.sum() / np.sqrt(variance)
    return float(2 * stats.t.sf(abs(statistic), count - 1))


def _pairs(loss: ArrayLike, reference: ArrayLike) -> np.ndarray:
    if np.shape(loss) != np.shape(reference) or np.ndim(loss) != 1:
        raise InputError("The two losses must be equally long lists, with a value for each case.")
    pairs = np.array([loss, reference], dtype=float)
    if pairs.shape[1] < FEWEST_CASES or not np.isfinite(pairs).all() or pairs[1].sum() <= 0:
        raise InputError(
            f"A comparison needs {FEWEST_CASES} or more cases with no gaps, and a reference that "
            "makes some error. Drop the missing cases, or use a longer test period."
        )
    return pairs
