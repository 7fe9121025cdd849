"""Date cells to dates, with no guess about the order of day and month."""

import pandas as pd

from dronelab.errors import InputError
from dronelab.io.text import reject

# Each separator is read as a space. The digit counts keep strptime from being too obliging.
UNAMBIGUOUS = {
    r"\d{4} \d\d? \d\d?": "%Y %m %d",
    r"\d{4} \d\d?": "%Y %m",
    r"\d{8}": "%Y%m%d",
    r"\d\d? \d{4}": "%m %Y",
    r"\d\d? [a-z]{3} \d{4}": "%d %b %Y",
    r"[a-z]{3} \d\d? \d{4}": "%b %d %Y",
    r"[a-z]{3} \d{4}": "%b %Y",
}
CLOCK = r"[ t]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)?(?:z|[-+]\d\d:?\d\d)?$"
NOT_A_DATE = "is not a date like the others. Write dates as 1990-12-31, or months as 1990-12."


def parse_dates(cells: pd.Series, dayfirst: bool | None = None) -> pd.DatetimeIndex:
    text = cells.str.lower().str.replace(CLOCK, "", regex=True)
    text = text.str.replace(r"[-/.,\s]+", " ", regex=True).str.strip()
    text = text.str.replace(r"\b([a-z]{3})[a-z]+", r"\1", regex=True)  # January to Jan

    layouts = [form for shape, form in UNAMBIGUOUS.items() if text[:1].str.fullmatch(shape).all()]
    if text[:1].str.fullmatch(r"\d\d? \d\d? \d{4}").all():
        orders = {True: "%d %m %Y", False: "%m %d %Y"}
        layouts = list(orders.values()) if dayfirst is None else [orders[bool(dayfirst)]]
    if not layouts:
        reject(cells, cells.notna(), "is not a known date form. Write dates as 1990-12-31.")

    readings = [pd.to_datetime(text, format=form, errors="coerce") for form in layouts]
    best, *others = sorted(readings, key=lambda dates: dates.isna().sum())
    reject(cells, best.isna(), NOT_A_DATE)
    for other in others:
        if other.notna().all():
            reject(
                cells,
                other != best,
                "could be day/month or month/day. "
                "Pass dayfirst=True or False (--dayfirst or --no-dayfirst).",
            )
    if best.duplicated().any() and cells.nunique() > 1.5 * best.nunique():
        raise InputError("it has several times a day. Sum or average the hours to days first.")
    return pd.DatetimeIndex(best)


def dated_by_step(dates: pd.DatetimeIndex) -> tuple[pd.DatetimeIndex, bool]:
    """The dates, with months moved to their first day, and whether they are monthly."""
    distinct = dates.unique().sort_values()
    if len(distinct) < 2:
        raise InputError("it has a single date. A record needs a row for each day or month.")
    usual = pd.Series(distinct).diff().dt.days.mode().min()
    if usual == 1:
        return dates, False
    if 28 <= usual <= 31 and distinct.to_period("M").is_unique:
        return dates.to_period("M").to_timestamp(), True
    raise InputError(
        f"its rows are usually {usual:g} days apart. A record needs a row for each day or each "
        "month, dry days included."
    )
