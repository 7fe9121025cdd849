"""Recognise each file's format, and merge the files into one Station."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from dronelab._validate import one_of
from dronelab.errors import InputError, warn
from dronelab.io.ahccd import is_ahccd, read_ahccd
from dronelab.io.ghcn import is_ghcn, read_ghcn
from dronelab.io.plain import DATE_PARTS, read_plain
from dronelab.io.station import VARIABLES, Station
from dronelab.io.text import Reading, read_rows


def read_station(
    path_or_paths: str | PathLike[str] | Iterable[str | PathLike[str]],
    *,
    latitude: float | None = None,
    elevation: float | None = None,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
) -> Station:
    """Read one place's record from a file, or from several that complete one another.

    The formats are a plain CSV, Environment Canada's adjusted monthly files and GHCN-Daily
    by-station files; see docs/data.md. The options settle what a plain CSV leaves open:
    ``units={"precip": "in"}``, ``columns={"precip": "Lluvia"}``, and ``dayfirst=True`` if
    01/02/1990 is in February. ``latitude`` is in degrees north, ``elevation`` in metres.
    """
    given = [path_or_paths] if isinstance(path_or_paths, str | PathLike) else path_or_paths
    paths = [Path(path).expanduser() for path in given]
    if not paths:
        raise InputError("No files were given. If you used a pattern, it matched nothing.")
    units = _by_variable(units, "units", [*VARIABLES], "{'precip': 'in'}")
    columns = _by_variable(columns, "columns", [*VARIABLES, *DATE_PARTS], "{'precip': 'Lluvia'}")

    readings = [_read(path, units, columns, dayfirst) for path in paths]
    data = _merge([reading.data for reading in readings])
    for name in (units.keys() | columns.keys()) & (VARIABLES.keys() - set(data)):
        raise InputError(
            f"No column for {name} was found. "
            f"Give its exact title in columns={{'{name}': ...}} (--columns {name}=...)."
        )
    sites = list(dict.fromkeys(reading.site for reading in readings if reading.site))
    notes = [f"Read from {', '.join(path.name for path in paths)}."]
    if len(sites) > 1:
        notes.append(f"The files are from different stations ({', '.join(sites)}) and were joined.")
        warn(notes[-1])
    notes += dict.fromkeys(note for reading in readings for note in reading.notes)
    name = " + ".join(sites) or paths[0].stem
    return Station(data, name=name, latitude=latitude, elevation=elevation, notes=tuple(notes))


def _by_variable(
    option: Mapping[str, str] | None, name: str, keys: list[str], example: str
) -> Mapping[str, str]:
    if option is None:
        return {}
    if not isinstance(option, Mapping) or not all(isinstance(v, str) for v in option.values()):
        raise InputError(f"{name} must be a dictionary such as {example}.")
    for key in option:
        one_of(key, f"variable (in {name}, written as {example})", keys)
    return option


def _read(
    path: Path, units: Mapping[str, str], columns: Mapping[str, str], dayfirst: bool | None
) -> Reading:
    try:
        rows = read_rows(path)
        if is_ahccd(rows):
            return read_ahccd(rows)
        if is_ghcn(rows):
            return read_ghcn(rows, dayfirst)
        return read_plain(rows, units, columns, dayfirst)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _merge(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """One row for every day or month from the first value to the last."""
    monthly = {bool((table.index.day == 1).all()) for table in tables}
    if len(monthly) > 1:
        raise InputError("Some of the files are daily and some monthly. Give only one kind.")
    by_date = pd.concat(tables).groupby(level=0)
    lowest, highest = by_date.min(), by_date.max()
    for name in lowest:
        clashes = lowest.index[highest[name] - lowest[name] > 1e-9]
        if len(clashes):
            date = clashes[0]
            raise InputError(
                f"{name} is both {lowest[name][date]:g} and {highest[name][date]:g} on "
                f"{date:%Y-%m-%d} (dates that disagree: {len(clashes)}). "
                "Keep one row for each date, from one station."
            )
    data = lowest.dropna(how="all")
    if data.empty:
        raise InputError("Every value is missing. Check the file, or choose another station.")
    return data.asfreq("MS" if monthly.pop() else "D")
