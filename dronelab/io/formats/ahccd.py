"""Environment Canada's adjusted and homogenized monthly files (AHCCD): mt, mx, mn and mm.

A title in English and in French, two header rows, then a year to a row, each value followed by
a flag. Annual and seasonal columns come after December.
"""

import pandas as pd

from dronelab.errors import InputError
from dronelab.io.text import Reading, Row, cell_table, numbers, reject

ELEMENTS = {
    "precipitation": ("precip", "mm"),
    "maximum temperature": ("tmax", "deg c"),
    "minimum temperature": ("tmin", "deg c"),
    "mean temperature": ("tmean", "deg c"),
}
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def _title(rows: list[Row]) -> int | None:
    for start, (_, cells) in enumerate(rows[:10]):
        if len(cells) > 5 and cells[4].lower().startswith(("monthly total of", "monthly mean of")):
            return start
    return None


def is_ahccd(rows: list[Row]) -> bool:
    return _title(rows) is not None


def read_ahccd(rows: list[Row]) -> Reading:
    title, *rest = rows[_title(rows) :]
    _, site, _, _, element, unit = title.cells[:6]
    matches = [
        name
        for words, (name, expected) in ELEMENTS.items()
        if words in element.lower() and unit.lower().startswith(expected)
    ]
    if not matches:
        raise InputError(
            f"it holds {element!r} in {unit}. Use the files of total precipitation (mt) "
            "and of temperature (mx, mn, mm)."
        )
    if len(rest) < 3 or [cell.lower() for cell in rest[1].cells[1:24:2]] != MONTHS:
        raise InputError("its third row is not Year, Jan, ..., Dec. Download the file again.")

    table = cell_table(rest[3:], 25)
    reject(table[0], ~table[0].str.fullmatch(r"[12]\d{3}"), "is not a year. Correct or delete it.")
    months, estimated = [], 0
    for month in range(1, 13):
        values, flags = numbers(table[2 * month - 1], MONTHS[month - 1]), table[2 * month]
        dates = pd.to_datetime(table[0] + f"-{month:02}", format="%Y-%m")
        months.append(values.mask(flags.str.upper() == "M").set_axis(pd.DatetimeIndex(dates)))
        estimated += (flags.str.upper() == "E").sum()
    note = f"{matches[0]} is Environment Canada's adjusted series, not the raw reading"
    note += f"; {estimated} of its months are estimates." if estimated else "."
    return Reading(pd.concat(months).to_frame(matches[0]), site.title(), [note])
