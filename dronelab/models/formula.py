"""A formula of +, −, × and ÷ as a tree, which can be computed and typeset."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


class Formula(NamedTuple):
    """An ``operation`` on two ``operands``; or ``number`` times the input ``column``, if any."""

    operation: str = ""
    operands: tuple["Formula", ...] = ()
    number: float = 1.0
    column: int | None = None

    def compute(self, X: np.ndarray) -> np.ndarray:
        if self.operands:
            with np.errstate(all="ignore"):
                return OPERATIONS[self.operation](*(part.compute(X) for part in self.operands))
        return self.number * (np.ones(len(X)) if self.column is None else X[:, self.column])

    def size(self) -> int:
        return 1 + sum(part.size() for part in self.operands)

    def times(self, factor: float) -> "Formula":
        """The same formula scaled, with the factor worked into its numbers."""
        if not self.operands:
            return self._replace(number=factor * self.number)
        left, right = self.operands
        right = right.times(factor) if self.operation in "+-" else right
        return self._replace(operands=(left.times(factor), right))

    def written(self, names: Sequence[str], *, latex: bool = False) -> str:
        """As text with three significant digits, or as LaTeX."""
        if not self.operands:
            number = np.format_float_positional(self.number, 3, fractional=False, trim="-")
            if self.column is None:
                return number
            return number + (r"\," if latex else "*") + names[self.column]
        left, right = self.operands
        if self.operation in "+-":
            tail = right.times(-1 if self.operation == "-" else 1).written(names, latex=latex)
            joint = " - " if tail.startswith("-") else " + "
            return left.written(names, latex=latex) + joint + tail.removeprefix("-")
        first, second = (part.written(names, latex=latex) for part in self.operands)
        if latex and self.operation == "/":
            return rf"\frac{{{first}}}{{{second}}}"
        opening, closing = (r"\left(", r"\right)") if latex else "()"
        first = opening + first + closing if left.operation in ("+", "-") else first
        return first + ("" if latex else self.operation) + opening + second + closing
