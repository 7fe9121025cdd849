"""Widgets on the choices behind a drought index."""

import pandas as pd

from dronelab import plots
from dronelab.indices import drought_events, spei, spi
from dronelab.plots.canvas import GREEN, Chart, unit_of
from dronelab.widgets.shell import Explorer, slider


def index_scale(precip: pd.Series) -> Explorer:
    """SPI at any scale, from monthly rain in mm."""

    def draw(scale: int) -> Chart:
        index = spi(precip, scale)
        title = f"{_share(index)} of months in drought; {_runs(drought_events(index))}"
        return plots.drought_series({f"SPI-{scale}": index}, title=title)

    return Explorer(draw, scale=slider("scale (months)", [1, 2, 3, 6, 9, 12, 24, 48], 3))


def calibration_period(balance: pd.Series) -> Explorer:
    """SPEI-12 calibrated on any stretch of a monthly water balance in mm."""
    first, last = balance.index.year[[0, -1]]

    def draw(start: int, years: int) -> Chart:
        end = min(start + years - 1, last)
        index = spei(balance, 12, calibration=(start, end))
        title = f"Calibrated on {start}–{end} (green): {_share(index)} of all months in drought"
        figure = plots.drought_series({"SPEI-12": index}, title=title)
        ax = figure.axes[0]
        ax.axvspan(*pd.to_datetime([f"{start}-01-01", f"{end}-12-31"]), color=GREEN, alpha=0.12)
        ax.set_ylim(-4.2, 4.2)
        return figure

    return Explorer(
        draw,
        start=slider("first year", range(first, max(last - 13, first + 1)), first),
        years=slider("years", range(15, 61, 5), 30),
    )


def drought_threshold(index: pd.Series) -> Explorer:
    """The droughts that run theory finds in a standardised index, at any threshold."""

    def draw(threshold: float) -> Chart:
        title = _runs(drought_events(index, threshold=threshold))
        return plots.drought_series({unit_of(index.name): index}, threshold=threshold, title=title)

    return Explorer(draw, threshold=slider("threshold", [n / 4 for n in range(-10, 1)], -1))


def _share(index: pd.Series) -> str:
    return f"{(index.dropna() <= -1).mean():.0%}"


def _runs(events: pd.DataFrame) -> str:
    if events.empty:
        return "no droughts"
    return f"droughts: {len(events)}; months in the longest: {events.duration.max()}"
