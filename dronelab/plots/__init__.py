"""Figures. Each function returns a matplotlib Figure, which a notebook shows by itself."""

from dronelab.plots.comparison import residual_boxes, rug_density, scatter, taylor
from dronelab.plots.dependence import isolines, posteriors
from dronelab.plots.drought import drought_series, standardisation
from dronelab.plots.errors import error_by_month, error_distribution, noise_fit
from dronelab.plots.outlooks import fan, outlook_skill
from dronelab.plots.series import components, correlogram, lines, panels, spectrum
from dronelab.plots.skill import forecast_series, importance, skill_by_horizon, skill_by_model
from dronelab.plots.standings import standings

__all__ = [
    "components",
    "correlogram",
    "drought_series",
    "error_by_month",
    "error_distribution",
    "fan",
    "forecast_series",
    "importance",
    "isolines",
    "lines",
    "noise_fit",
    "outlook_skill",
    "panels",
    "posteriors",
    "residual_boxes",
    "rug_density",
    "scatter",
    "skill_by_horizon",
    "skill_by_model",
    "spectrum",
    "standardisation",
    "standings",
    "taylor",
]
