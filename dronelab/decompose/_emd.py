"""Empirical mode decomposition (Huang et al. 1998), through PyEMD."""

import numpy as np
import pandas as pd

from dronelab._validate import whole_number
from dronelab.decompose._frame import component_frame, signal_values


def emd(series: pd.Series, *, n_components: int = 11) -> pd.DataFrame:
    """Split a series into intrinsic mode functions and a residual (Huang et al. 1998).

    Each sift subtracts the mean of the cubic splines through the maxima and through the minima.

    Parameters
    ----------
    series : pandas.Series
        16 or more evenly spaced values with no gaps, in any unit.
    n_components : int
        The number of columns, counting the residual.

    Returns
    -------
    pandas.DataFrame
        Columns ``imf1`` (the fastest), ``imf2``, ... and ``residual``, in the units of the series.
        They sum to the series. Modes that the series does not hold are zero.

    Examples
    --------
    Two simulated waves, with periods of 6 and 40 steps, come apart:

    >>> import numpy as np, pandas as pd
    >>> fast, slow = (pd.Series(np.sin(2 * np.pi * np.arange(240) / n)) for n in (6, 40))
    >>> parts = emd(fast + slow, n_components=3)
    >>> print(f"{parts.imf1.corr(fast):.1f} {parts.imf2.corr(slow):.1f}")
    1.0 0.9
    """
    from PyEMD import EMD  # slow to import

    values = signal_values(series)
    n_modes = whole_number(n_components, "n_components", minimum=2) - 1
    spread = values.std()  # PyEMD's stopping thresholds are absolute, so sift in standard units
    sifter = EMD()
    with np.errstate(divide="ignore", invalid="ignore"):  # its stopping rule divides by the mode
        sifter.emd((values - values.mean()) / spread, max_imf=n_modes)
    modes, _ = sifter.get_imfs_and_residue()
    return component_frame(series, modes * spread, n_components)
