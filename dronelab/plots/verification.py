"""What a forecast office shows of its own record: reliability, and skill by lead and season."""

import numpy as np
from matplotlib.ticker import PercentFormatter

from dronelab.outlooks import Outlook
from dronelab.plots.canvas import GREY, INK, VERMILLION, Chart, chart, heading, unit_of

EVENTS = {"drought": "drought", "below": "the dry third", "above": "the wet third"}
REFERENCES = {"history": "plain resampling"}


def reliability(outlook: Outlook) -> Chart:
    """How often each event came, against the chance that the hindcast had given it."""
    figure, axes = chart(
        "Reliability: points on the diagonal mean that a chance came true as often as it said. "
        "A larger point stands for more forecasts",
        height=3.3,
        columns=3,
        sharey=True,
    )
    for ax, (event, words) in zip(axes, EVENTS.items(), strict=True):
        table = outlook.reliability(event=event)
        ax.plot([0, 1], [0, 1], color=GREY, lw=0.8)
        ax.plot(table.chance, table.frequency, color=VERMILLION, lw=1)
        areas = 8 + 200 * table.n / table.n.sum()
        ax.scatter(table.chance, table.frequency, areas, color=VERMILLION, clip_on=False)
        ax.set(xlim=(0, 1), ylim=(0, 1), aspect=1, xlabel="chance given")
        ax.xaxis.set_major_formatter(PercentFormatter(1))
        heading(ax, words)
    axes[0].set_ylabel("how often it came")
    axes[0].yaxis.set_major_formatter(PercentFormatter(1))
    return figure


def skill_by_lead(outlook: Outlook, *, over: str = "climatology", metric: str = "crps") -> Chart:
    """The share of another model's loss that the outlook removes, with its 95% interval."""
    table, title = outlook.skill(over=over, metric=metric), _title(outlook, over, metric)
    figure, (ax,) = chart(f"{title}, by months ahead, with its 95% interval", height=2.8)
    reach = np.array([table.skill - table.low95, table.high95 - table.skill])
    ax.errorbar(table.index, table.skill, reach, color=VERMILLION, marker="o", capsize=3)
    ax.axhline(0, color=INK, lw=0.8)
    ax.set(xticks=table.index, xlabel="months ahead", ylabel="skill")
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    heading(ax, title)
    return figure


def skill_by_season(outlook: Outlook, *, over: str = "climatology", metric: str = "crps") -> Chart:
    """The same in percent, for each season of the month that is forecast and each horizon."""
    table = 100 * outlook.skill_by_season(over=over, metric=metric)
    title = f"{_title(outlook, over, metric)} (%)"
    figure, (ax,) = chart(f"{title}, by season and months ahead. Blue is a gain", height=2.8)
    limit = max(np.nanmax(np.abs(table)), 10)
    ax.imshow(table, cmap="RdBu", vmin=-limit, vmax=limit, aspect="auto")
    for (row, column), value in np.ndenumerate(table):
        if np.isfinite(value):
            colour = "white" if abs(value) > 0.6 * limit else INK
            ax.text(column, row, round(value), ha="center", va="center", color=colour)
    ax.set_xticks(range(table.shape[1]), table.columns)
    ax.set_yticks(range(len(table)), table.index)
    ax.set(xlabel="months ahead", ylabel="month that is forecast")
    ax.grid(visible=False)
    heading(ax, title)
    return figure


def _title(outlook: Outlook, over: str, metric: str) -> str:
    subject = f"{unit_of(outlook.index)} at {outlook.site}"
    return f"{subject}: skill in {metric.upper()} over {REFERENCES.get(over, over)}"
