"""The lessons' sliders. Each function returns an Explorer, which a notebook shows by itself."""

from dronelab.widgets.anfis import fuzzy_rules, member_spread, model_tree
from dronelab.widgets.audits import fingerprints, forecasting_noise
from dronelab.widgets.basics import baseline_race, forecast_faults, lag_count, look_ahead
from dronelab.widgets.committee import activations, stacking, swarm
from dronelab.widgets.copulas import (
    clayton_fit,
    conditional_rain,
    conditional_yield,
    copula_shapes,
    joint_probability,
    mcmc_chains,
)
from dronelab.widgets.decompositions import mode_mixing, newest_values
from dronelab.widgets.drought import calibration_period, drought_threshold, index_scale
from dronelab.widgets.efd import fourier_bands, k_best, live_training
from dronelab.widgets.el_nino import nino_seasons, nino_shift, slope_penalty
from dronelab.widgets.evaporation import sunshine, weather_sensitivity
from dronelab.widgets.hypotheses import month_order, which_block, which_inputs
from dronelab.widgets.learning import (
    gradient_descent,
    many_trees,
    one_neuron,
    one_tree,
    overfitting,
    ridge_penalty,
)
from dronelab.widgets.memd import annealing, kernels, mode_alignment
from dronelab.widgets.outlooks import issue_outlook, possible_futures
from dronelab.widgets.panel import OutlookPanel
from dronelab.widgets.picker import StationPicker
from dronelab.widgets.prediction import predict
from dronelab.widgets.quizzes import quiz
from dronelab.widgets.searches import alignment, pheromone, search_race
from dronelab.widgets.shell import Explorer
from dronelab.widgets.tvf import lasso_penalty, network_size, sifting, spline_filter
from dronelab.widgets.validation import validation_folds
from dronelab.widgets.vmd import elm_size, end_extension, mode_widths
from dronelab.widgets.workbench import workbench
from dronelab.widgets.wpgp import denoising, evolution, noise_laws

__all__ = [
    "Explorer",
    "OutlookPanel",
    "StationPicker",
    "activations",
    "alignment",
    "annealing",
    "baseline_race",
    "calibration_period",
    "clayton_fit",
    "conditional_rain",
    "conditional_yield",
    "copula_shapes",
    "denoising",
    "drought_threshold",
    "elm_size",
    "end_extension",
    "evolution",
    "fingerprints",
    "forecast_faults",
    "forecasting_noise",
    "fourier_bands",
    "fuzzy_rules",
    "gradient_descent",
    "index_scale",
    "issue_outlook",
    "joint_probability",
    "k_best",
    "kernels",
    "lag_count",
    "lasso_penalty",
    "live_training",
    "look_ahead",
    "many_trees",
    "mcmc_chains",
    "member_spread",
    "mode_alignment",
    "mode_mixing",
    "mode_widths",
    "model_tree",
    "month_order",
    "network_size",
    "newest_values",
    "nino_seasons",
    "nino_shift",
    "noise_laws",
    "one_neuron",
    "one_tree",
    "overfitting",
    "pheromone",
    "possible_futures",
    "predict",
    "quiz",
    "ridge_penalty",
    "search_race",
    "sifting",
    "slope_penalty",
    "spline_filter",
    "stacking",
    "sunshine",
    "swarm",
    "validation_folds",
    "weather_sensitivity",
    "which_block",
    "which_inputs",
    "workbench",
]
