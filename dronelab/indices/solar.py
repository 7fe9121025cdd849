"""The sun's geometry, after FAO-56 (Allen et al. 1998). A month is represented by its 15th."""

import numpy as np
import pandas as pd

from dronelab._validate import latitude_degrees, time_step

SOLAR_CONSTANT = 0.0820  # MJ/m² a minute


def extraterrestrial_radiation(dates: pd.DatetimeIndex, *, latitude: float | None) -> pd.Series:
    """Ra, the sunshine at the top of the atmosphere, in MJ/m² a day (eq. 21)."""
    season, phi, declination, sunset = _geometry(dates, latitude)
    nearness = 1 + 0.033 * np.cos(season)  # eq. 23
    exposure = sunset * np.sin(phi) * np.sin(declination)
    exposure += np.cos(phi) * np.cos(declination) * np.sin(sunset)
    return pd.Series(24 * 60 / np.pi * SOLAR_CONSTANT * nearness * exposure, dates, name="ra")


def daylight_hours(dates: pd.DatetimeIndex, *, latitude: float | None) -> pd.Series:
    """N, the hours from sunrise to sunset (eq. 34)."""
    *_, sunset = _geometry(dates, latitude)
    return pd.Series(24 / np.pi * sunset, dates, name="daylight")


def _geometry(
    dates: pd.DatetimeIndex, latitude: float | None
) -> tuple[np.ndarray, float, np.ndarray, np.ndarray]:
    """Time of year, latitude, declination and sunset hour angle, all in radians."""
    to_midmonth = 14 if time_step(dates, "The series") == "month" else 0
    season = 2 * np.pi * (dates.day_of_year.to_numpy() + to_midmonth) / 365
    phi = np.radians(latitude_degrees(latitude))
    declination = 0.409 * np.sin(season - 1.39)  # eq. 24
    # Eq. 25. Past ±1 the sun never sets, or never rises.
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(declination), -1, 1))
    return season, phi, declination, sunset
