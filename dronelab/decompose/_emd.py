"""Empirical mode decomposition (Huang et al. 1998), through PyEMD."""

import pandas as pd

from dronelab._validate import whole_number
from dronelab.decompose._frame import component_frame, signal_values


def emd(series: pd.Series, *, n_components: int = 11) -> pd.DataFrame:
    """Split a series into intrinsic mode functions, fastest first, and a residual.

    Each sift subtracts the mean of the cubic splines through the maxima and through the minima.
    The columns are ``imf1``, ``imf2``, ... and ``residual``, ``n_components`` in all, in the
    units of the series.
    """
    from PyEMD import EMD  # slow to import

    values = signal_values(series)
    n_modes = whole_number(n_components, "n_components", minimum=2) - 1
    spread = values.std()  # PyEMD's stopping thresholds are absolute, so sift in standard units
    sifter = EMD()
    sifter.emd((values - values.mean()) / spread, max_imf=n_modes)
    modes, _ = sifter.get_imfs_and_residue()
    return component_frame(series, modes * spread, n_components)
