"""Feature selectors, as scikit-learn transformers."""

from dronelab.select.annealing import AnnealingSelector
from dronelab.select.kbest import KBestSelector
from dronelab.select.lasso import LassoSelector

__all__ = ["AnnealingSelector", "KBestSelector", "LassoSelector"]
