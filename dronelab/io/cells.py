"""From a file's bytes to rows of cells, and from cells to numbers. Every format starts here."""

import codecs
import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from dronelab.errors import InputError

MISSING_WORDS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "m", "-", "--"}
FILL_VALUES = [-99, -99.9, -99.99, -999, -999.9, -9999, -9999.9, 999.9, 9999, 9999.9]
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"


class Row(NamedTuple):
    line: int
    cells: list[str]


class Reading(NamedTuple):
    """What a format's reader found in one file. Its dates may be unsorted or repeated."""

    data: pd.DataFrame
    site: str | None
    notes: list[str]


def read_rows(path: Path) -> list[Row]:
    """The rows that are not blank, split at whichever of , ; tab or | the file uses."""
    text = _decode(path)
    lines = [line for line in text.splitlines() if line.strip()][:500]
    # Commas come last: they also turn up as decimal marks in files split by the others.
    delimiter = next((d for d in ";\t|" if sum(d in line for line in lines) > len(lines) / 2), ",")
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}. Look for a stray quote.") from None
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise InputError("the file is empty. Check that it was saved or downloaded in full.")
    return rows


def _decode(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except OSError as error:
        cause = error.strerror or "cannot be read"
        raise InputError(f"{cause.lower()}. Give the path of a file that you can open.") from None
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    if b"\0" in raw:
        raise InputError("this is not a text file. Unpack it, or save it as CSV in UTF-8.")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Code pages agree on digits and signs, so a wrong one can spoil a name, never a value.
        return raw.decode("cp1252", errors="replace")


def cell_table(rows: list[Row], width: int) -> pd.DataFrame:
    """The first ``width`` cells of each row, indexed by line number."""
    if not rows:
        raise InputError("there are no rows under the header. Check that the file is whole.")
    for line, cells in rows:
        if len(cells) < width:
            raise InputError(
                f"line {line} has {len(cells)} cells where {width} are expected. "
                "Complete it, or delete it if it is not data."
            )
    return pd.DataFrame([row.cells[:width] for row in rows], [row.line for row in rows])


def reject(cells: pd.Series, bad: pd.Series, problem: str) -> None:
    """Stop at the first bad cell, naming its line."""
    if bad.any():
        raise InputError(f"line {cells[bad].index[0]}: {cells[bad].iloc[0]!r} {problem}")


def numbers(cells: pd.Series, label: str) -> pd.Series:
    """Cells as floats. Empty cells, words such as NA and fill values such as -999 become NaN."""
    text = cells.str.lower().str.replace("−", "-")
    missing = text.isin(MISSING_WORDS)
    with_comma = text[text.str.contains(",")]
    if len(with_comma):
        could_be_thousands = with_comma.str.fullmatch(r"[1-9]\d{0,2},\d{3}").all()
        if could_be_thousands or text.str.contains(".", regex=False).any():
            reject(
                cells,
                text.str.contains(","),
                f"in {label} could have a decimal or a thousands comma. Write it as 1234.5.",
            )
        text = text.str.replace(",", ".")
    reject(
        cells,
        ~missing & ~text.str.fullmatch(NUMBER, flags=re.ASCII),
        f"in {label} is not a number. Correct it, or leave the cell empty if it is missing.",
    )
    values = text.mask(missing, "nan").astype(float)
    return values.mask(values.isin(FILL_VALUES), np.nan)
