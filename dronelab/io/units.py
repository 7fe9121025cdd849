"""Conversions to dronelab's units."""

import re

import numpy as np
import pandas as pd

from dronelab.errors import InputError

# value in dronelab's unit = (value + offset) × factor
_DEPTH = {"mm": (0, 1), "cm": (0, 10), "in": (0, 25.4), "0.1mm": (0, 0.1)}
_TEMPERATURE = {"c": (0, 1), "f": (-32, 5 / 9), "k": (-273.15, 1), "0.1c": (0, 0.1)}
_CONVERSIONS: dict[str, dict[str, tuple[float, float]]] = {
    "precip": {**_DEPTH},
    "eto": {**_DEPTH},
    "tmin": {**_TEMPERATURE},
    "tmax": {**_TEMPERATURE},
    "tmean": {**_TEMPERATURE},
    "rh": {"%": (0, 1)},
    "ea": {"kpa": (0, 1), "hpa": (0, 0.1)},
    "wind": {"m/s": (0, 1), "km/h": (0, 1 / 3.6), "mph": (0, 0.44704)},
    "rs": {"mj/m2": (0, 1), "kj/m2": (0, 0.001), "w/m2": (0, 0.0864)},
}
_SPELLINGS = {"inch": "in", "inches": "in", "celsius": "c", "fahrenheit": "f", "percent": "%"}


def convert(values: pd.Series, variable: str, unit: str, *, monthly: bool) -> pd.Series:
    """Values on their dates, from ``unit`` to dronelab's. Wind may be "m/s at 10 m"."""
    spelled = re.sub(r"\s|°|º|deg(rees?)?_?", "", str(unit).lower()).replace("²", "2")
    if variable == "wind" and (mast := re.fullmatch(r"(.+)at(\d+\.?\d*)m", spelled)):
        spelled, height = mast[1], float(mast[2])
        if height < 0.5:
            raise InputError(f"wind at {height:g} m is too low to convert. Check the height.")
        values = values * 4.87 / np.log(67.8 * height - 5.42)  # FAO-56, eq. 47
    spelled, per_day = re.subn(r"/d(ay)?$", "", spelled)
    if per_day and monthly and variable in ("precip", "eto"):
        values = values * values.index.days_in_month
    known = _CONVERSIONS[variable]
    spelled = _SPELLINGS.get(spelled, spelled)
    if spelled not in known:
        raise InputError(
            f"{unit!r} is not a known unit of {variable}. Pass units={{'{variable}': ...}} "
            f"(--units {variable}=...) with one of: {', '.join(known)}."
        )
    offset, factor = known[spelled]
    return (values + offset) * factor
