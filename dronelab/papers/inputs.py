"""The part of a record that a recipe can use."""

from collections.abc import Sequence

import pandas as pd

from dronelab.errors import InputError, warn
from dronelab.io import Station

MOST_MISSING = 0.1  # of the months; past this, a method would be learning from the filling


def monthly_inputs(station: Station, variables: Sequence[str], fewest_years: int) -> pd.DataFrame:
    """The variables, from the first month that has them all to the last. Gaps between stay NaN."""
    if absent := [name for name in variables if name not in station.data]:
        raise InputError(
            f"This method needs {', '.join(variables)}, and {station.name} has no "
            f"{' or '.join(absent)}. Add the file or the column that holds it."
        )
    monthly = station.monthly()[list(variables)]
    whole = monthly.dropna().index
    if len(whole) < 12 * fewest_years:
        raise InputError(
            f"{station.name} has {len(whole)} complete months in this period, and this method "
            f"needs {12 * fewest_years} ({fewest_years} years). Use a longer period or record."
        )
    monthly = monthly[whole[0] : whole[-1]]
    gaps = monthly.index.difference(whole)
    if len(gaps):
        extent = f"{len(gaps)} of {len(monthly)} months, {gaps[0]:%Y-%m} to {gaps[-1]:%Y-%m},"
        if len(gaps) > MOST_MISSING * len(monthly):
            raise InputError(
                f"{extent} lack a value; at most {MOST_MISSING:.0%} may. "
                "Choose a more complete stretch with period= or --period."
            )
        warn(
            f"{extent} lack a value. The inputs take the calendar month's mean there. "
            "Targets that depend on such a month are neither trained on nor scored."
        )
    return monthly
