"""Regressors, as scikit-learn estimators."""

from dronelab.models.edrvfl import EdRVFL
from dronelab.models.elman import ElmanRNN
from dronelab.models.rvfl import RVFL

__all__ = ["RVFL", "EdRVFL", "ElmanRNN"]
