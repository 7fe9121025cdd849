"""What a search for features tries to lower."""

from collections.abc import Callable

import numpy as np
from sklearn.preprocessing import StandardScaler

N_FOLDS = 4
RIDGE = 1e-3  # for each row, on standardised features


def subset_cost(inputs: np.ndarray, target: np.ndarray) -> Callable[[np.ndarray], float]:
    """A function from column numbers to the held-out error of a ridge regression on them.

    The error is the mean square over four unshuffled folds, in % of the variance of y. The sums
    of products are made once, so that trying a subset costs only four small solves.
    """
    table = np.column_stack([inputs, target])
    table = np.column_stack([np.ones(len(table)), StandardScaler().fit_transform(table)])
    held_out = np.array([fold.T @ fold for fold in np.array_split(table, N_FOLDS)])
    fitted_on = held_out.sum(axis=0) - held_out + RIDGE * len(table) * np.eye(table.shape[1])

    def cost(columns: np.ndarray) -> float:
        used = np.concatenate([[0], columns + 1, [-1]])  # the intercept, the features, y
        train, test = fitted_on[:, used[:, None], used], held_out[:, used[:, None], used]
        weights = np.full((N_FOLDS, len(used), 1), -1.0)
        weights[:, :-1] = np.linalg.solve(train[:, :-1, :-1], train[:, :-1, -1:])
        return float(100 * (weights * (test @ weights)).sum() / len(table))

    return cost


def average_cost(inputs: np.ndarray, target: np.ndarray) -> Callable[[np.ndarray], float]:
    """For columns that are like y, such as other districts' yields: how far their mean is from y.

    It is the mean square, in % of the variance of y. Nothing is fitted, so few rows are enough.
    """

    def cost(columns: np.ndarray) -> float:
        return float(100 * np.mean((inputs[:, columns].mean(axis=1) - target) ** 2) / target.var())

    return cost


COSTS = {"regression": subset_cost, "average": average_cost}
