"""The small forecast experiment that several widgets rerun at each move."""

from typing import Any

import pandas as pd

from dronelab.evaluate import fit_forecast, forecast_table, metrics


def hindcast(
    model: Any, features: pd.DataFrame, series: pd.Series, horizon: int, train_end: pd.Timestamp
) -> pd.DataFrame:
    issued, _ = fit_forecast(model, features, series, horizon=horizon, train_end=train_end)
    return forecast_table(issued, series, horizon=horizon, train_end=train_end)


def correlations(table: pd.DataFrame) -> str:
    return ", ".join(
        f"{split} r {metrics.r(rows.observed, rows.forecast):.3f}"
        for split, rows in table.groupby("split", sort=False)
    )
