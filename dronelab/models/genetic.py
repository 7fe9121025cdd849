"""Genetic programming (Koza 1992): evolve a formula, with Operon (Burlacu et al. 2020)."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from dronelab._arrays import input_array, training_arrays
from dronelab._validate import whole_number
from dronelab.errors import InputError
from dronelab.models.formula import Formula

NEARLY_BEST = 1.01  # a shorter formula wins if its error is within this factor of the lowest


class GeneticProgram(RegressorMixin, BaseEstimator):
    """Evolves formulas of + − × ÷, for fit and brevity.

    The last share ``validation`` of the rows is held back, and chooses among the best formula of
    each length; with 0, the fit chooses. A formula can divide by zero where it was not trained, so
    forecasts are kept within the range of y, widened by that range on each side. After ``fit``:
    ``formula_``, and in ``candidates_`` each formula with its RMSE in training and in validation.
    """

    def __init__(
        self,
        *,
        population: int = 500,
        generations: int = 250,
        max_depth: int = 6,
        validation: float = 0.25,
        random_state: int | None = None,
    ) -> None:
        self.population = population
        self.generations = generations
        self.max_depth = max_depth
        self.validation = validation
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        inputs, target = training_arrays(self, X, y)
        self.limits_ = target.min() - np.ptp(target), target.max() + np.ptp(target)
        if not 0 <= self.validation <= 0.5:
            raise InputError(f"validation must be a share from 0 to 0.5, not {self.validation!r}.")
        cut = round((1 - self.validation) * len(target))
        held_back = slice(cut if cut < len(target) else 0, None)
        self.candidates_ = []
        for formula in sorted(self._evolve(inputs[:cut], target[:cut]), key=Formula.size):
            squared = (self._bounded(formula, inputs) - target) ** 2
            errors = squared[:cut].mean() ** 0.5, squared[held_back].mean() ** 0.5
            self.candidates_.append((formula, *errors))
        bar = NEARLY_BEST * min(error for *_, error in self.candidates_) + 1e-5 * target.std()
        self.formula_ = next(formula for formula, _, error in self.candidates_ if error <= bar)
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        inputs = input_array(self, X)
        return self._bounded(self.formula_, inputs)

    def formula(self, names: Sequence[str], *, latex: bool = False) -> str:
        """The chosen formula as text or as LaTeX, given a name for each input."""
        check_is_fitted(self)
        return self.formula_.written(names, latex=latex)

    def _bounded(self, formula: Formula, inputs: np.ndarray) -> np.ndarray:
        values = np.nan_to_num(formula.compute(inputs), nan=sum(self.limits_) / 2)
        return values.clip(*self.limits_)

    def _evolve(self, inputs: np.ndarray, target: np.ndarray) -> list[Formula]:
        from pyoperon.sklearn import SymbolicRegressor  # slow to import

        depth = whole_number(self.max_depth, "max_depth", minimum=2)
        search = SymbolicRegressor(
            allowed_symbols="add,sub,mul,div,constant,variable",
            population_size=whole_number(self.population, "population", minimum=10),
            generations=whole_number(self.generations, "generations"),
            max_depth=depth,
            max_length=min(2**depth - 1, 25),
            initialization_max_length=min(2**depth - 1, 10),
            crossover_probability=0.9,
            objectives=["r2", "length"],
            max_evaluations=2**40,
            n_threads=1,
            random_state=int(check_random_state(self.random_state).randint(2**31)),
        ).fit(np.array(inputs), np.array(target))
        columns = {key: column for column, key in enumerate(search.variables_)}
        trees = (_formula(found["tree"], columns) for found in search.pareto_front_)
        return [tree.tidied(negligible=1e-4 * min(target.std(), 1)) for tree in trees]


def _formula(tree: Any, columns: dict[int, int]) -> Formula:
    """From Operon's list of nodes, in which the operands precede their operation, last first."""
    stack: list[Formula] = []
    for node in tree.Nodes:
        if node.IsLeaf:
            column = columns[node.HashValue] if node.IsVariable else None
            stack.append(Formula(number=float(node.Value), column=column))
        else:
            stack.append(Formula(node.Name, (stack.pop(), stack.pop())))
    return stack.pop()
