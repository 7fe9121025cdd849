"""Forecasts through time, scores by horizon, and the features behind them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from dronelab.evaluate.baselines import NAMES as BASELINES
from dronelab.plots.canvas import INK, Chart, chart, heading, legend_beside, styles
from dronelab.plots.comparison import groups


def forecast_series(forecasts: pd.DataFrame, *, unit: str, title: str = "") -> Chart:
    """Forecasts at the dates they are for, over what happened, by horizon and protocol."""
    keys = [key for key in ("protocol", "horizon") if key in forecasts]
    parts = list(forecasts.groupby(keys, sort=False))
    figure, axes = chart(
        title or "Forecasts and observations through time",
        height=1.3 + 1.5 * len(parts),
        rows=len(parts),
        sharex=True,
        sharey=True,
    )
    for ax, (_, part) in zip(axes, parts, strict=True):
        draw_forecasts(ax, part)
        first = part.iloc[0]
        lead = f"{first.horizon} month{'s' * int(first.horizon > 1)} ahead"
        heading(ax, ", ".join(filter(None, [title, first.get("protocol"), lead])))
        ax.set_ylabel(unit)
    legend_beside(axes[0])
    return figure


def draw_forecasts(ax: Axes, forecasts: pd.DataFrame) -> None:
    def unbroken(rows: pd.DataFrame) -> pd.DataFrame:  # so that a gap shows as a gap
        return rows.drop_duplicates("time").set_index("time").sort_index().asfreq("MS")

    ax.plot(unbroken(forecasts).observed, color=INK, lw=1.6, label="observed")
    for label, style, rows in groups(forecasts):
        ax.plot(unbroken(rows).forecast, color=style["color"], lw=1.2, label=label)


def skill_by_horizon(table: pd.DataFrame, *, ylabel: str) -> Chart:
    """A ``Result.table``: one panel for each protocol, with the baselines dashed."""
    protocols = table.index.unique("protocol")
    figure, axes = chart(f"{ylabel} by horizon", height=3.6, columns=len(protocols), sharey=True)
    style = styles(table.index.unique("model"))
    for ax, protocol in zip(axes, protocols, strict=True):
        for model, scores in table.loc[protocol].iterrows():
            line = "--" if model in BASELINES else "-"
            ax.plot(scores.index, scores, ls=line, ms=5, label=model, **style[model])
        ax.set(xlabel="months ahead", xticks=table.columns)
        heading(ax, protocol)
    axes[0].set_ylabel(ylabel)
    legend_beside(axes[-1])
    return figure


def importance(weights: pd.DataFrame) -> Chart:
    """A selector's weights, given by feature (rows) and horizon. Dropped ones are white."""
    figure, (ax,) = chart(
        "The size of each feature's weight", height=1.7 + 0.3 * max(weights.shape[1], 2)
    )
    size = weights.abs().T
    relative = size.div(size.max(axis=1), axis=0).replace(0, np.nan)
    cells = ax.imshow(relative, cmap="cividis_r", vmin=0, vmax=1, aspect="auto")
    ax.set_xticks(range(len(weights)), weights.index, rotation=90, fontsize=8)
    kept = (size > 0).sum(axis=1)
    ax.set_yticks(range(len(size)), [f"{h} ahead: {count} kept" for h, count in kept.items()])
    ax.grid(visible=False)
    figure.colorbar(cells, label="|β| / largest", pad=0.01, aspect=8)
    heading(ax, "LASSO weights; a white cell is a dropped feature")
    return figure
