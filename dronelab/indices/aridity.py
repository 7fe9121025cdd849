"""The monthly aridity index of de Martonne (1926)."""

import numpy as np
import pandas as pd

from dronelab import _validate as validate
from dronelab.errors import warn


def de_martonne(precip: pd.Series, tmean: pd.Series) -> pd.Series:
    """12 R / (T + 10) in mm/°C, from a month's rain R in mm and mean temperature T in °C.

    The formula has a pole at −10 °C. Months that cold are NaN, with a warning.
    """
    precip = validate.monthly_series(precip, "precip")
    tmean = validate.monthly_series(tmean, "tmean")
    validate.same_dates(precip=precip, tmean=tmean)
    validate.no_negative_rain(precip)
    validate.within(tmean, "tmean", -90, 50, "°C", "Convert it to °C.")
    too_cold = tmean <= -10
    if too_cold.any():
        warn(
            f"The de Martonne index is not defined at −10 °C or below: {too_cold.sum()} months "
            "are left missing."
        )
    return (12 * precip / (tmean.mask(too_cold) + 10)).rename("de_martonne")


def de_martonne_class(index: pd.Series) -> pd.Series:
    """Severe drought under 10, moderate under 30, otherwise none (Liu et al. 2022)."""
    labels = ["severe drought", "moderate drought", "no drought"]
    index = validate.numeric_series(index, "index")
    return pd.cut(index, [-np.inf, 10, 30, np.inf], right=False, labels=labels).rename("class")
