"""The lessons' sliders. Each function returns an Explorer, which a notebook shows by itself."""

from dronelab.widgets.basics import baseline_race, forecast_faults, lag_count, look_ahead
from dronelab.widgets.drought import calibration_period, drought_threshold, index_scale
from dronelab.widgets.evaporation import sunshine, weather_sensitivity
from dronelab.widgets.shell import Explorer
from dronelab.widgets.tvf import (
    lasso_penalty,
    network_size,
    newest_values,
    sifting,
    spline_filter,
)

__all__ = [
    "Explorer",
    "baseline_race",
    "calibration_period",
    "drought_threshold",
    "forecast_faults",
    "index_scale",
    "lag_count",
    "lasso_penalty",
    "look_ahead",
    "network_size",
    "newest_values",
    "sifting",
    "spline_filter",
    "sunshine",
    "weather_sensitivity",
]
