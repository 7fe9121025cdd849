"""Feature selection by simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983)."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_random_state

from dronelab._arrays import training_arrays
from dronelab._validate import positive_number, whole_number
from dronelab.select.base import Selector
from dronelab.select.subset_cost import subset_cost


class AnnealingSelector(Selector):
    """Search for the ``n_features`` with which a linear regression does best on held-out rows.

    A move swaps one feature for another. If that raises the error by Δ, in % of the variance of
    y, it is still taken with probability exp(−Δ / T). T starts at ``temperature``, and is
    multiplied by ``cooling`` after each of ``n_iterations`` rounds of ``n_moves``.
    After ``fit``: ``cost_`` of the best subset met, and ``cost_curve_``, the cost after each move.
    """

    def __init__(
        self,
        *,
        n_features: int = 25,
        n_iterations: int = 20,
        n_moves: int = 100,
        temperature: float = 10.0,
        cooling: float = 0.7,
        random_state: int | None = None,
    ) -> None:
        self.n_features = n_features
        self.n_iterations = n_iterations
        self.n_moves = n_moves
        self.temperature = temperature
        self.cooling = cooling
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        inputs, target = training_arrays(self, X, y)
        size, total = whole_number(self.n_features, "n_features"), inputs.shape[1]
        rounds = np.arange(whole_number(self.n_iterations, "n_iterations"))
        schedule = positive_number(self.cooling, "cooling") ** rounds
        schedule *= positive_number(self.temperature, "temperature")
        schedule = schedule.repeat(whole_number(self.n_moves, "n_moves") if size < total else 0)

        random, cost = check_random_state(self.random_state), subset_cost(inputs, target)
        order = best = random.permutation(total)  # the first ``size`` of them are in
        curve = [cost(order[:size])]
        self.cost_ = curve[0]
        for temperature in schedule:
            swap = [random.randint(size), random.randint(size, total)]
            trial = order.copy()
            trial[swap] = order[swap[::-1]]
            new = cost(trial[:size])
            accepted = new - curve[-1] < temperature * random.exponential()
            order = trial if accepted else order
            curve.append(new if accepted else curve[-1])
            if new < self.cost_:
                best, self.cost_ = trial, new
        self.cost_curve_ = np.array(curve)
        self.support_ = np.isin(np.arange(total), best[:size])
        return self
