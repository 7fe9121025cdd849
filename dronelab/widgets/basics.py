"""Widgets on forecasting itself: look-ahead, lags, baselines and metrics."""

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression

from dronelab import plots
from dronelab.evaluate import baselines, forecast_table, lagged, metrics
from dronelab.indices import fit_spei
from dronelab.plots.canvas import Chart, chart, heading, legend_beside
from dronelab.plots.comparison import draw_taylor, groups
from dronelab.plots.skill import draw_forecasts
from dronelab.widgets.hindcasts import hindcast
from dronelab.widgets.shell import Explorer, choice, slider


def look_ahead(anomaly: pd.Series) -> Explorer:
    """A moving average of a monthly anomaly in mm, taken as the forecast for next month."""

    def draw(width: int, window: str) -> Chart:
        smooth = anomaly.rolling(width, center=window == "centred").mean()
        pairs = pd.DataFrame({"observed": anomaly, "forecast": smooth.shift(1)}).dropna()
        r = metrics.r(pairs.observed, pairs.forecast)
        title = f"{window} mean of {width}: r = {r:.2f} over the record (last ten years shown)"
        return plots.lines(pairs.tail(120), ylabel="anomaly (mm)", title=title)

    return Explorer(
        draw,
        width=slider("months averaged", range(3, 26, 2), 5),
        window=choice("window", ["centred", "trailing"]),
    )


def lag_count(series: pd.Series, *, train_end: pd.Timestamp) -> Explorer:
    """Training and test error of a linear regression, against its number of lags."""
    most = len(series[:train_end].dropna()) // 3
    counts = [n for n in (1, 2, 3, 6, 12, 13, 18, 25, 37, 49, 73, 100) if n <= most]

    def draw(horizon: int) -> Chart:
        errors = {}
        for n_lags in counts:
            table = hindcast(LinearRegression(), lagged(series, n_lags), series, horizon, train_end)
            errors[n_lags] = {
                split: metrics.rmse(rows.observed, rows.forecast)
                for split, rows in table.groupby("split", sort=False)
            }
        curves = pd.DataFrame(errors).T
        title = f"{horizon} ahead: the test error is lowest with {curves.test.idxmin()} lags"
        return plots.lines(curves, ylabel="RMSE (index units)", xlabel="lags", title=title)

    return Explorer(draw, horizon=slider("months ahead", range(1, 13), 1))


def baseline_race(balance: pd.Series, *, train_end: pd.Timestamp) -> Explorer:
    """The four baselines for SPEI at any scale and horizon, from a monthly water balance in mm."""

    def draw(scale: int, horizon: int) -> Chart:
        index = fit_spei(balance, scale, calibration=(None, train_end))
        spei = index.apply(balance)
        tests = {
            issued.name: forecast_table(issued, spei, horizon=horizon, train_end=train_end)
            .query("split == 'test'")
            .assign(model=issued.name)
            for issued in baselines.for_index(balance, index, horizon=horizon, train_end=train_end)
        }
        figure, (ax,) = chart("The four baselines in the test period")
        draw_forecasts(ax, pd.concat(tests.values()))
        errors = (f"{name} {metrics.rmse(t.observed, t.forecast):.2f}" for name, t in tests.items())
        heading(ax, "Test RMSE: " + ", ".join(errors))
        ax.set_ylabel(f"SPEI-{scale}")
        legend_beside(ax)
        return figure

    return Explorer(
        draw,
        scale=slider("scale (months)", [1, 3, 6, 12, 24], 12),
        horizon=slider("months ahead", range(1, 13), 3),
    )


def forecast_faults(series: pd.Series) -> Explorer:
    """Spoil a perfect forecast of a standardised index, and see which score notices."""
    observed = series.dropna().tail(150)
    noise = np.random.default_rng(0).normal(size=len(observed))

    def draw(bias: float, swing: float, delay: int, scatter: float) -> Chart:
        spoiled = observed.mean() + swing * (observed.shift(delay) - observed.mean())
        table = pd.DataFrame({"observed": observed, "forecast": spoiled + bias + scatter * noise})
        table = table.dropna().rename_axis("time").reset_index().assign(model="simulated")
        figure, (left, right) = chart("A spoiled forecast, and its Taylor diagram", columns=2)
        draw_forecasts(left, table)
        r, rmse, nse = (
            metric(table.observed, table.forecast)
            for metric in (metrics.r, metrics.rmse, metrics.nse)
        )
        heading(left, f"r {r:.2f}, RMSE {rmse:.2f}, NSE {nse:.2f}")
        left.set_ylabel("index")
        left.legend(frameon=False, fontsize=9, ncols=2)
        left.tick_params(axis="x", labelsize=8)
        draw_taylor(right, groups(table))
        return figure

    return Explorer(
        draw,
        bias=slider("bias", [-1, -0.5, 0, 0.5, 1], 0),
        swing=slider("size of swings", [0.25, 0.5, 1, 1.5, 2], 1),
        delay=slider("months late", range(7), 1),
        scatter=slider("random error", [0, 0.25, 0.5, 1], 0),
    )
