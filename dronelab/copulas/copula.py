"""One copula: a family with its parameters."""

import numpy as np
from numpy.typing import ArrayLike

from dronelab._validate import one_of, whole_number
from dronelab.copulas.families import FAMILIES, evaluate
from dronelab.errors import InputError

STEP = 1e-4  # of the numerical derivative


class Copula:
    """The joint distribution of two ranks U and V, each uniform on 0 to 1: Copula("gumbel", 2)."""

    def __init__(self, family: str, *parameters: float) -> None:
        ranges = FAMILIES[one_of(family, "copula", FAMILIES)].ranges
        self.family, self.parameters = family, np.array(parameters, dtype=float)
        if len(parameters) != len(ranges) or not all(
            low <= value <= high for value, (low, high) in zip(parameters, ranges, strict=True)
        ):
            wanted = ", and ".join(f"one from {low:g} to {high:g}" for low, high in ranges)
            raise InputError(f"As parameters, {family} takes {wanted or 'none'}.")

    def __repr__(self) -> str:
        return f"{self.family}({', '.join(f'{value:.3g}' for value in self.parameters)})"

    def cdf(self, u: ArrayLike, v: ArrayLike) -> np.ndarray:
        """C(u, v) = P(U ≤ u and V ≤ v). NaN stays NaN."""
        u, v = np.asarray(u, dtype=float), np.asarray(v, dtype=float)
        if any((np.abs(p - 0.5) > 0.5).any() for p in (u, v)):
            raise InputError("A copula takes ranks from 0 to 1. Make them with copulas.ranks.")
        with np.errstate(invalid="ignore"):
            return evaluate(self.family, u, v, self.parameters)

    def conditional(self, v: ArrayLike, *, given: ArrayLike) -> np.ndarray:
        """P(V ≤ v | U = given), which is ∂C/∂u."""
        low, high = (np.clip(np.asarray(given) + step, 0, 1) for step in (-STEP, STEP))
        return ((self.cdf(high, v) - self.cdf(low, v)) / (high - low)).clip(0, 1)

    def quantile(self, level: ArrayLike, *, given: ArrayLike) -> np.ndarray:
        """The v at which ``conditional`` reaches ``level``, by bisection."""
        v = np.full(np.broadcast(level, given).shape, 0.5)
        for step in 0.5 ** np.arange(2, 22):
            v += step * np.sign(level - self.conditional(v, given=given))
        return v

    def expectation(self, sample: ArrayLike, *, given: ArrayLike) -> np.ndarray:
        """The mean of a variable that is distributed as ``sample``, for each rank of the other.

        It reweights the sample: under independence it is the sample's own mean.
        """
        ordered = np.sort(np.asarray(sample, dtype=float))
        edges = np.linspace(0, 1, len(ordered) + 1)
        return np.diff(self.conditional(edges, given=np.asarray(given)[..., None])) @ ordered

    def sample(self, count: int, *, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """Simulated pairs (u, v)."""
        u, level = np.random.default_rng(seed).uniform(size=(2, whole_number(count, "count")))
        return u, self.quantile(level, given=u)
