"""Widgets on the steps of VMD-OS-QR-ELM."""

import pandas as pd

from dronelab import plots
from dronelab.decompose import continuation, vmd
from dronelab.evaluate import lagged, metrics
from dronelab.models import ELM
from dronelab.plots.canvas import Chart, unit_of
from dronelab.widgets.hindcasts import hindcast
from dronelab.widgets.shell import Explorer, slider


def mode_widths(series: pd.Series) -> Explorer:
    """How VMD's modes share out the spectrum of a monthly series."""

    def draw(n_modes: int, alpha: float) -> Chart:
        parts = vmd(series, n_components=n_modes + 1, alpha=alpha)
        title = f"The modes leave {parts.residual.var() / series.var():.1%} of the variance"
        return plots.spectrum(parts, step="month", title=title, smooth=9)

    return Explorer(
        draw,
        n_modes=slider("modes K", range(2, 12), 5),
        alpha=slider("narrowness α", [5, 20, 56, 200, 2000, 20000], 2000),
    )


def end_extension(series: pd.Series) -> Explorer:
    """Two guesses at the months after a cut, beside what came."""
    months = list(series.index[len(series) // 2 : -24].strftime("%Y-%m"))

    def draw(month: str) -> Chart:
        known = series[:month]
        coming = series.iloc[len(known) : len(known) + 24]
        guesses = {"mirror": known.to_numpy()[::-1][:24], "best match": continuation(known)}
        misses = (f"{name} {metrics.rmse(coming, guess):.1f}" for name, guess in guesses.items())
        curves = {name: pd.Series(guess, coming.index) for name, guess in guesses.items()}
        return plots.lines(
            {"observed": pd.concat([known.tail(36), coming]), **curves},
            ylabel=unit_of(series.name),
            title=f"RMSE over the two years after {month}: {', '.join(misses)}",
        )

    return Explorer(draw, month=slider("last month observed", months, months[len(months) // 2]))


def elm_size(mode: pd.Series, *, train_end: pd.Timestamp) -> Explorer:
    """An ELM of any size continues one mode by a month, from twelve lags."""
    features = lagged(mode, 12)

    def draw(n_nodes: int, alpha: float) -> Chart:
        model = ELM(n_nodes=n_nodes, alpha=alpha, random_state=0)
        table = hindcast(model, features, mode, 1, train_end).query("split == 'test'")
        title = f"test NSE {metrics.nse(table.observed, table.forecast):.3f}"
        shown = table.tail(60).assign(model="vmd-os-qr-elm")
        return plots.forecast_series(shown, unit=f"{mode.name}, scaled", title=title)

    return Explorer(
        draw,
        n_nodes=slider("nodes", [2, 5, 10, 20, 50, 200], 20),
        alpha=slider("ridge penalty λ", [1e-8, 1e-6, 1e-4, 0.01, 0.5, 2], 2),
    )
