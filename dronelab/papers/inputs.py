"""The part of a record that a recipe can use."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from dronelab._validate import monthly_series, time_step
from dronelab.errors import InputError, warn
from dronelab.indices import hargreaves, penman_monteith, vapour_pressure
from dronelab.io import Station, climate_modes

MOST_MISSING = 0.1  # of the dates; past this, a method would be learning from the filling


def monthly_weather(station: Station) -> pd.DataFrame:
    """tmean is the mean of tmin and tmax, unless the record has more months of its own."""
    monthly = station.monthly()
    if {"tmin", "tmax"} <= set(monthly):
        midpoint = (monthly.tmin + monthly.tmax) / 2
        if "tmean" not in monthly or monthly.tmean.count() < midpoint.count():
            monthly["tmean"] = midpoint
    return monthly


def modes_for(weather: pd.DataFrame, modes: pd.DataFrame | None) -> pd.DataFrame:
    """Those of the given climate modes, or of the bundled ones, that cover the weather's period."""
    modes = climate_modes() if modes is None else modes
    if not isinstance(modes, pd.DataFrame) or {*modes} & {*weather, "month"}:
        raise InputError("modes must be a monthly DataFrame of climate indices, and nothing else.")
    modes = modes.apply(lambda mode: monthly_series(mode, str(mode.name)))
    return modes.reindex(weather.index).dropna(axis=1)


def monthly_inputs(
    station: Station, variables: Sequence[str], fewest_years: int, optional: Sequence[str] = ()
) -> pd.DataFrame:
    """The variables by month, and those ``optional`` ones that are nearly complete."""
    monthly = monthly_weather(station)
    if absent := [name for name in variables if name not in monthly]:
        raise InputError(
            f"This method needs {', '.join(variables)}, and {station.name} has no "
            f"{' or '.join(absent)}. Add the file or the column that holds it."
        )
    _refuse_constant(station.data.filter(variables), station.name)  # totals would hide it
    extras = monthly.dropna(subset=list(variables)).filter(optional)
    extras = extras.columns[extras.isna().mean() <= MOST_MISSING / 2]
    return _usable(monthly[[*variables, *extras]], station.name, fewest_years)


def daily_eto(station: Station, fewest_years: int) -> pd.DataFrame:
    """Column eto in mm a day: the record's own, or by Penman-Monteith, or by Hargreaves."""
    day = station.data
    if station.step != "day":
        raise InputError(
            f"This method needs a daily record, and {station.name} is monthly. "
            "Give it daily data, such as the bundled wageningen or champion."
        )
    humidity = {name: day[name] for name in day.filter(["ea", "rh"]).columns[:1]}
    full = humidity and {"tmin", "tmax", "rs", "wind"} <= set(day)
    if "eto" in day:
        eto = day.eto
    elif full and station.elevation is not None:
        eto = penman_monteith(
            day.tmin, day.tmax, rs=day.rs, wind=day.wind, **humidity,
            latitude=station.latitude, elevation=station.elevation,
        )  # fmt: skip
    elif {"tmin", "tmax"} <= set(day):
        eto = hargreaves(day.tmin, day.tmax, latitude=station.latitude)
        lacking = "an elevation (elevation= or --elevation)" if full else "rs, wind and humidity"
        warn(f"ETo is by Hargreaves. The paper's Penman-Monteith needs {lacking}.")
    else:
        raise InputError(f"{station.name} has neither eto nor tmin and tmax. Add one or the other.")
    return _usable(eto.to_frame("eto"), station.name, fewest_years)


def with_full_weather(station: Station) -> Station:
    """The longest run of days with all that Penman-Monteith needs. ea may come from rh."""
    day = station.data
    if "ea" not in day and {"rh", "tmin", "tmax"} <= {*day}:
        saturation = (vapour_pressure(day.tmin) + vapour_pressure(day.tmax)) / 2
        day = day.assign(ea=saturation * day.rh / 100)  # FAO-56, eq. 19
    whole = day.reindex(columns=["tmin", "tmax", "rs", "wind", "ea"]).notna().all(axis=1)
    run = (~whole).cumsum()[whole]
    longest = run[run == run.mode().max()].index
    if station.step != "day" or station.elevation is None or len(longest) < 2 * 365:
        raise InputError(
            "This needs an elevation, and two years of daily temperatures, radiation, wind and "
            f"humidity, which {station.name} lacks. A download from NASA POWER has them all."
        )
    return replace(station, data=day.loc[longest].asfreq("D"))


def _usable(table: pd.DataFrame, site: str, fewest_years: int) -> pd.DataFrame:
    """From the first date that has every variable to the last. Gaps between stay NaN."""
    step = time_step(table.index, "The record")
    whole, fewest = table.dropna().index, fewest_years * (12 if step == "month" else 365)
    if len(whole) < fewest:
        raise InputError(
            f"{site} has {len(whole)} complete {step}s in this period, and this method "
            f"needs {fewest} ({fewest_years} years). Use a longer period or record."
        )
    table = table[whole[0] : whole[-1]]
    _refuse_constant(table, site)
    gaps = table.index.difference(whole)
    if len(gaps):
        extent = f"{len(gaps)} of {len(table)} {step}s at {site}"
        extent += f", {gaps[0]:%Y-%m} to {gaps[-1]:%Y-%m},"
        if len(gaps) > MOST_MISSING * len(table):
            raise InputError(
                f"{extent} lack a value; at most {MOST_MISSING:.0%} may. "
                "Choose a more complete stretch with period= or --period, or fill short gaps with "
                "station.fill_gaps() or --fill-gaps."
            )
        warn(
            f"{extent} lack a value. The inputs take the calendar month's mean there. "
            f"Targets that depend on such a {step} are neither trained on nor scored."
        )
    return table


def _refuse_constant(table: pd.DataFrame, site: str) -> None:
    for name in table.columns[table.nunique() == 1]:
        raise InputError(f"{name} is constant at {site}. Check that column of the file.")
