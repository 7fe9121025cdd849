"""dronelab.audit: the leakage test for any pipeline, with its picture."""

from collections.abc import Callable
from html import escape
from typing import Any

import pandas as pd

from dronelab.evaluate.leakage import Leakage, find_leakage
from dronelab.plots.canvas import Chart
from dronelab.plots.influence import influence


class Audit(Leakage):
    """What ``audit`` found. A notebook shows it as a verdict above its picture."""

    def plot(self) -> Chart:
        """Which inputs move which outputs."""
        return influence(self)

    def _repr_html_(self) -> str:
        return f"<p><b>{escape(repr(self))}</b></p>{self.plot().html()}"


def audit(
    fn: Callable[[Any], Any],
    series: pd.Series | pd.DataFrame,
    *,
    after: str | pd.Timestamp | None = None,
    seed: int = 0,
) -> Audit:
    """Whether ``fn`` looks ahead (``.leaks``), how far (``.reach``) and how much (``.size``).

    ``fn`` takes the series and returns features or forecasts on its index, each dated by its
    origin. It is called about 80 times, on copies with later values changed. If it is fitted to a
    training period, give that period's end as ``after``: only later values are then changed.
    A pass is evidence, not proof: a leak at a single date can be missed.
    """
    return Audit(**vars(find_leakage(fn, series, after=after, seed=seed)))
