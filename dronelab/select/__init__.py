"""Feature selectors, as scikit-learn transformers."""

from dronelab.select.annealing import AnnealingSelector
from dronelab.select.ant_colony import AntColonySelector
from dronelab.select.bat import BatSelector
from dronelab.select.kbest import KBestSelector
from dronelab.select.lasso import LassoSelector

__all__ = [
    "AnnealingSelector",
    "AntColonySelector",
    "BatSelector",
    "KBestSelector",
    "LassoSelector",
]
