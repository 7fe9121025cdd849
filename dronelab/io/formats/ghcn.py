"""NOAA GHCN-Daily by-station files.

No header. A row is: station, date, element, value in tenths, then the measurement, quality and
source flags and the time of observation.
"""

import re

import pandas as pd

from dronelab.errors import InputError
from dronelab.io.dates import parse_dates
from dronelab.io.text import Reading, Row, cell_table, numbers, reject

ELEMENTS = {"PRCP": "precip", "TMIN": "tmin", "TMAX": "tmax", "TAVG": "tmean"}


def _first_record(rows: list[Row]) -> int | None:
    for start, row in enumerate(rows[:10]):
        if re.match(r"[A-Z]{2}\w{9},[^,]+,[A-Z]\w{3},", ",".join(row.cells).upper()):
            return start
    return None


def is_ghcn(rows: list[Row]) -> bool:
    return _first_record(rows) is not None


def read_ghcn(rows: list[Row], dayfirst: bool | None) -> Reading:
    table = cell_table(rows[_first_record(rows) :], 6)
    table.columns = ["station", "date", "element", "value", "measurement", "quality"]
    site = table.station.iloc[0]
    reject(table.station, table.station != site, f"is not station {site}. Keep one to a file.")
    table["variable"] = table.element.str.upper().map(ELEMENTS)
    table = table.dropna(subset="variable")
    if table.empty:
        raise InputError(f"it has none of {', '.join(ELEMENTS)}. Choose another station.")

    values = numbers(table.value, "the value column")
    reject(table.value, values % 1 > 0, "is not in whole tenths. Use the file as NOAA gives it.")
    # P marks a day that was not observed and is presumed dry. A trace (T) is already zero.
    distrusted = (table.quality != "") | (table.measurement.str.upper() == "P")
    table["value"] = values.mask(distrusted) / 10
    table.index = parse_dates(table.date, dayfirst)

    notes = ["GHCN-Daily values were converted from tenths of mm and °C."]
    if distrusted.any():
        notes.append(f"{distrusted.sum()} values flagged as faulty or presumed were left out.")
    parts = [group.value.to_frame(name) for name, group in table.groupby("variable")]
    return Reading(pd.concat(parts), site, notes)
