"""Widgets on the steps of ensemble-ANFIS."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from dronelab import plots
from dronelab.evaluate import forecast_table, lagged, metrics
from dronelab.models import ANFIS, M5Tree
from dronelab.plots.canvas import GREY, VERMILLION, Chart, chart, heading, unit_of
from dronelab.widgets.shell import Explorer, choice, slider


class _Pairs:
    """A monthly index against the month before, split at ``train_end``."""

    def __init__(self, index: pd.Series, train_end: pd.Timestamp) -> None:
        rows = lagged(index, 2).dropna()
        train, self.test = rows[:train_end].to_numpy(), rows[train_end:].to_numpy()[1:]
        self.X, self.y, self.unit = train[:, :1], train[:, 1], unit_of(index.name)
        self.span = np.linspace(self.X.min(), self.X.max(), 400)[:, None]

    def show(self, ax: Axes, model: Any) -> str:
        """Draw a fitted model's curve through the training pairs, and return its scores."""
        ax.plot(self.X, self.y, "o", color=GREY, ms=2.5)
        ax.set_ylim(self.y.min() - 0.5, self.y.max() + 0.5)
        ax.plot(self.span, model.predict(self.span), color=VERMILLION)
        ax.set(xlabel=f"{self.unit} this month", ylabel="next month")
        train = metrics.rmse(self.y, model.predict(self.X))
        test = metrics.rmse(self.test[:, 1], model.predict(self.test[:, :1]))
        return f"RMSE: train {train:.3f}, test {test:.3f}"


def fuzzy_rules(index: pd.Series, *, train_end: pd.Timestamp) -> Explorer:
    """An ANFIS's memberships, and the curve that its rules make together."""
    pairs = _Pairs(index, train_end)

    def draw(membership: str, n_rules: int, n_epochs: int) -> Chart:
        model = ANFIS(n_rules=n_rules, membership=membership, n_epochs=n_epochs)
        model.fit(pairs.X, pairs.y)
        figure, (left, right) = chart("Memberships, and the forecast that they blend", columns=2)
        left.plot(pairs.span, model.strengths(pairs.span), color=GREY)
        left.set(xlabel=f"{pairs.unit} this month", ylabel="membership")
        heading(left, f"After {n_epochs} epochs")
        heading(right, pairs.show(right, model))
        return figure

    return Explorer(
        draw,
        membership=choice("membership", ["pi", "bell", "gaussian"]),
        n_rules=slider("rules", [1, 2, 3, 5, 8, 12], 3),
        n_epochs=slider("epochs", [0, 10, 30, 100, 300], 10),
    )


def model_tree(index: pd.Series, *, train_end: pd.Timestamp) -> Explorer:
    """An M5 tree, with and without its pruning and smoothing."""
    pairs = _Pairs(index, train_end)

    def draw(pruning: str, smoothing: int) -> Chart:
        model = M5Tree(prune=pruning == "on", smoothing=smoothing).fit(pairs.X, pairs.y)
        figure, (ax,) = chart("The forecast of an M5 tree")
        heading(ax, f"Leaves: {model.n_leaves_}. {pairs.show(ax, model)}")
        return figure

    return Explorer(
        draw,
        pruning=choice("pruning", ["off", "on"]),
        smoothing=slider("smoothing k", [0, 5, 15, 100], 0),
    )


def member_spread(index: pd.Series, *, train_end: pd.Timestamp) -> Explorer:
    """The range of an ensemble's forecasts, and how often the outcome lies within it."""
    pairs, known = _Pairs(index, train_end), index[train_end:]

    def draw(n_members: int, share: float) -> Chart:
        random, size = np.random.default_rng(0), max(round(share * len(pairs.y)), 10)
        draws = (random.permutation(len(pairs.y))[:size] for _ in range(n_members))
        fits = (ANFIS().fit(pairs.X[rows], pairs.y[rows]) for rows in draws)
        members = pd.DataFrame([fit.predict(known.to_numpy()[:, None]) for fit in fits]).T
        members.index = known.index
        table = forecast_table(members.mean(axis=1), index, horizon=1, train_end=train_end)
        table = table.join(members.agg(["min", "max"], axis=1), on="origin")
        table = table.rename(columns={"min": "low", "max": "high"}).assign(model="ensemble-anfis")
        title = f"The range holds {table.observed.between(table.low, table.high).mean():.0%}"
        return plots.forecast_series(table, unit=pairs.unit, title=f"{title} of the outcomes")

    return Explorer(
        draw,
        n_members=slider("members", [2, 5, 10, 30], 10),
        share=slider("share each trains on", [0.1, 0.3, 0.5, 0.7, 0.95], 0.7),
    )
