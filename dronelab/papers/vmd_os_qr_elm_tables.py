"""Liu et al.'s two side studies: the end effect (their Table 3) and training time (Table 2)."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from dronelab.decompose import vmd
from dronelab.evaluate import lagged
from dronelab.models import ELM, OSQRELM

N_ENDS = 24


def end_effect(series: pd.Series, *, n_components: int = 12, alpha: float = 56.0) -> pd.DataFrame:
    """Two RMS errors at the newest month, with and without the extension, in the series' units.

    The series is cut short at 24 successive months, two years or more before its end.
    ``reconstruction`` is what the modes leave of that month's value. ``revision`` is how far the
    modes there are from the values that the whole series later gives them.
    """
    rows = {}
    for label, extend in (("mirrored", False), ("extended", True)):
        decompose = partial(vmd, n_components=n_components, alpha=alpha, extend=extend)
        lengths = range(len(series) - 2 * N_ENDS, len(series) - N_ENDS)
        then = pd.concat(decompose(series.iloc[:length]).tail(1) for length in lengths)
        change = (then - decompose(series).loc[then.index]).drop(columns="residual")
        rows[label] = {
            "reconstruction": np.sqrt((then.residual**2).mean()),
            "revision": np.sqrt((change**2).mean(axis=None)),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("ends")


def training_times(series: pd.Series, n_lags: int = 12) -> pd.DataFrame:
    """Milliseconds on this computer to take in the newest month: by refitting, or by updating."""
    table = lagged((series - series.min()) / np.ptp(series), n_lags + 1).dropna().to_numpy()
    X, y = table[:, :-1], table[:, -1]
    online = OSQRELM(random_state=0).fit(X[:-1], y[:-1])
    tasks = {
        "elm": lambda: ELM(random_state=0).fit(X, y),
        "qr-elm": lambda: ELM(solver="qr", random_state=0).fit(X, y),
        "os-qr-elm": lambda: online.partial_fit(X[-1:], y[-1:]),
    }
    return pd.Series({name: _fastest(task) for name, task in tasks.items()}).to_frame("ms")


def _fastest(task: Callable[[], object]) -> float:
    times = []
    for _ in range(20):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return 1000 * min(times)
