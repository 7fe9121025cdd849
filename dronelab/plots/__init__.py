"""Figures. Each function returns a matplotlib Figure, which a notebook shows by itself."""

from dronelab.plots.comparison import residual_boxes, rug_density, scatter, taylor
from dronelab.plots.drought import drought_series, standardisation
from dronelab.plots.series import components, correlogram, lines, panels
from dronelab.plots.skill import forecast_series, importance, skill_by_horizon

__all__ = [
    "components",
    "correlogram",
    "drought_series",
    "forecast_series",
    "importance",
    "lines",
    "panels",
    "residual_boxes",
    "rug_density",
    "scatter",
    "skill_by_horizon",
    "standardisation",
    "taylor",
]
