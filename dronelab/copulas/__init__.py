"""Twenty-five bivariate copulas, their fits, and the conditional distributions that they give."""

from dronelab.copulas.copula import Copula
from dronelab.copulas.families import FAMILIES
from dronelab.copulas.fitting import CopulaFit, fit_copula, fit_table
from dronelab.copulas.margins import empirical_joint, ranks

NAMES = tuple(FAMILIES)

__all__ = ["NAMES", "Copula", "CopulaFit", "empirical_joint", "fit_copula", "fit_table", "ranks"]
