"""A plain table: a header, then a row for each day or month."""

import re
from collections.abc import Mapping

import pandas as pd

from dronelab.errors import InputError
from dronelab.io.dates import dated_by_step, parse_dates
from dronelab.io.station import VARIABLES
from dronelab.io.text import Reading, Row, cell_table, numbers, reject
from dronelab.io.units import convert

DATE_PARTS = ("date", "year", "month", "day", "doy")
OTHER_NAMES = {
    "date": ("time", "datetime", "timestamp"),
    "precip": ("precipitation", "prcp", "ppt", "rain", "rainfall"),
    "tmin": ("mintemp", "tempmin"),
    "tmax": ("maxtemp", "tempmax"),
    "tmean": ("tavg", "temp", "temperature", "meantemp"),
    "rh": ("humidity",),
    "wind": ("windspeed", "u2"),
    "rs": ("srad", "radiation"),
    "eto": ("et0", "etref"),
}
MEANINGS = {name: name for name in (*DATE_PARTS, *VARIABLES)} | {
    other: name for name, others in OTHER_NAMES.items() for other in others
}


def read_plain(
    rows: list[Row],
    units: Mapping[str, str],
    columns: Mapping[str, str],
    dayfirst: bool | None,
) -> Reading:
    start, found = _find_header(rows, columns)
    header, body = rows[start].cells, rows[start + 1 :]
    width = max(position for position, cell in enumerate(header) if cell) + 1
    for line, cells in body:
        if any(cells[width:]):
            raise InputError(
                f"line {line} has more cells than the header. Name every column, "
                "and write decimals with a point."
            )
    table = cell_table(body, width)
    dates, monthly = dated_by_step(_dates(table, found, dayfirst))

    data, notes = {}, []
    for name in (name for name in VARIABLES if name in found):
        title = header[found[name]]
        unit = units.get(name) or _unit(title, name)
        values = numbers(table[found[name]], f"column {title!r}").set_axis(dates)
        data[name] = convert(values, name, unit, monthly=monthly)
        notes.append(f"Column {title!r} was read as {name}, in {unit}.")
    if unused := [cell for i, cell in enumerate(header) if cell and i not in found.values()]:
        notes.append(f"Columns not read: {', '.join(unused)}.")
    return Reading(pd.DataFrame(data, dates), None, notes)


def _split_title(title: str) -> tuple[str, str | None]:
    """The name and the unit in a title such as "Max_Temp (°F)"."""
    bracketed = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", title)
    name, unit = bracketed.groups() if bracketed else (title, None)
    return re.sub(r"[\W_]", "", name.lower()), unit


def _unit(title: str, variable: str) -> str:
    name, unit = _split_title(title)
    if unit:
        return unit
    if name == variable:  # dronelab's own names come with its own units
        return VARIABLES[variable].unit
    own = VARIABLES[variable].unit
    raise InputError(
        f"column {title!r} does not state its unit. Name it, as in "
        f"units={{'{variable}': '{own}'}} (--units {variable}={own})."
    )


def _find_header(rows: list[Row], columns: Mapping[str, str]) -> tuple[int, dict[str, int]]:
    """The header's place among the rows, and which of its cells holds each date or variable."""
    chosen = {title.strip().lower(): name for name, title in columns.items()}
    for start, row in enumerate(rows[:50]):
        places: dict[str, list[int]] = {}
        for position, title in enumerate(row.cells):
            by_name = MEANINGS.get(_split_title(title)[0])
            name = chosen.get(title.lower(), None if by_name in columns else by_name)
            if name:
                places.setdefault(name, []).append(position)
        if places.keys() & {"date", "year", "month"} and places.keys() & VARIABLES.keys():
            for name, positions in places.items():
                if len(positions) > 1:
                    one, other = (row.cells[position] for position in positions[:2])
                    raise InputError(
                        f"both {one!r} and {other!r} could be {name}. Choose with "
                        f"columns={{'{name}': {one!r}}} (--columns {name}={one!r})."
                    )
            return start, {name: positions[0] for name, positions in places.items()}
    raise InputError(
        f"no header with a date and a weather variable was found; it starts with "
        f"{', '.join(rows[0].cells)[:80]!r}. Title the columns date, precip, tmin, tmax, or "
        "name yours, as in columns={'date': 'Fecha', 'precip': 'Lluvia'} (--columns)."
    )


def _dates(table: pd.DataFrame, found: dict[str, int], dayfirst: bool | None) -> pd.DatetimeIndex:
    cells = {part: table[found[part]] for part in DATE_PARTS if part in found}
    if "date" in cells or cells.keys() == {"month"}:
        return parse_dates(cells.get("date", cells.get("month")), dayfirst)
    if {"year", "doy"} <= cells.keys():
        text = cells["year"] + " " + cells["doy"]
        dates = pd.to_datetime(text, format="%Y %j", errors="coerce")
        reject(text, dates.dt.strftime("%Y") != cells["year"], "is not a year and one of its days.")
        return pd.DatetimeIndex(dates)
    if {"year", "month"} <= cells.keys():
        day = cells.get("day", "1")
        return parse_dates(day + " " + cells["month"] + " " + cells["year"], dayfirst=True)
    raise InputError("the dates are incomplete. Give a date column, or year and month columns.")
