"""The Haar à trous wavelet transform (Renaud, Starck and Murtagh 2005), causal by construction."""

import numpy as np
import pandas as pd

from dronelab._validate import whole_number
from dronelab.decompose._frame import component_frame, signal_values


def atrous(series: pd.Series, *, n_components: int = 6) -> pd.DataFrame:
    """Split a series by ever longer trailing means: c(t) becomes (c(t) + c(t − 2ʲ)) / 2.

    ``detail1``, ``detail2``, ... are what each step smooths away, and ``residual`` is the last
    mean, all in the units of the series. No value depends on a later one. Before its start, the
    series is taken to equal its first value.
    """
    smooth = signal_values(series)
    t, details = np.arange(len(smooth)), []
    for level in range(whole_number(n_components, "n_components", minimum=2) - 1):
        smoother = (smooth + smooth[np.maximum(t - min(2**level, len(t)), 0)]) / 2
        details.append(smooth - smoother)
        smooth = smoother
    return component_frame(series, details, n_components, stem="detail")
