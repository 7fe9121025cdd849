"""Feature selectors, as scikit-learn transformers."""

from dronelab.select.lasso import LassoSelector

__all__ = ["LassoSelector"]
