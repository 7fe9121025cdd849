"""Exercises of lesson 15."""

import numpy as np
import pandas as pd

from dronelab.exercises.marking import Exercise, sample_noise, sample_rain


def _gappy() -> tuple:
    rain = sample_rain()
    return (rain.mask(np.arange(len(rain)) % 7 == 3),)


def _smoother(ahead: int) -> tuple:
    return lambda x: x.shift(-ahead).rolling(3).mean(), pd.Series(sample_noise(30)), 20


def _moved(fn: object, series: pd.Series, first_changed: int, rows: int) -> bool:
    assert callable(fn)
    other = series + (np.arange(len(series)) >= first_changed)
    return bool((fn(other) - fn(series)).iloc[:rows].abs().max() > 1e-9)


EXERCISES = {
    "causal-scaling": Exercise(
        solution=lambda x: (x - x.expanding().mean()) / x.expanding().std(),
        cases=lambda: [(sample_rain(),)],
        slips={
            "That mean and spread have seen the whole series.": lambda x: (x - x.mean()) / x.std(),
            "The spread looks ahead too.": lambda x: (x - x.expanding().mean()) / x.std(),
        },
    ),
    "causal-filling": Exercise(
        solution=lambda x: x.ffill(),
        cases=lambda: [_gappy()],
        slips={
            "Interpolation uses the value after the gap.": lambda x: x.interpolate(),
            "That takes the next value, not the last.": lambda x: x.bfill(),
        },
    ),
    "own-audit": Exercise(
        solution=lambda fn, series, row: _moved(fn, series, row, row),
        cases=lambda: [_smoother(0), _smoother(1)],
        slips={
            "The changed row itself may move. Compare only those before it.": (
                lambda fn, series, row: _moved(fn, series, row, row + 1)
            ),
        },
    ),
}
