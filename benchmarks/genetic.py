"""Genetic programming beside pyoperon's, on one thread: time, held-out error, planted formulas."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pyoperon.sklearn import SymbolicRegressor
from scipy import stats
from sklearn.datasets import make_friedman1
from sklearn.preprocessing import StandardScaler
from sklearn.utils import check_random_state

import dronelab
from dronelab import decompose, indices
from dronelab.evaluate.yearly import running_trend
from dronelab.models import GeneticProgram
from dronelab.models.formula import Formula
from dronelab.papers import wpgp
from dronelab.recipes.seasons import Season, climate_for

SEEDS = range(20)
PLANTED = {
    "2ab − c": lambda a, b, c, d: 2 * a * b - c,
    "a² + 0.5b − 3": lambda a, b, c, d: a * a + 0.5 * b - 3,
    "a / (b + 2c)": lambda a, b, c, d: a / (b + 2 * c),
    "ab − 0.7cd": lambda a, b, c, d: a * b - 0.7 * c * d,
}
Split = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]  # X and y to fit, and held out


class Operon(GeneticProgram):
    """pyoperon's search, set as in release 940277b. The choice among its formulas is ours."""

    def _evolve(self, inputs: np.ndarray, target: np.ndarray) -> list[Formula]:
        search = SymbolicRegressor(
            allowed_symbols="add,sub,mul,div,constant,variable",
            population_size=self.population,
            generations=self.generations,
            max_depth=self.max_depth,
            max_length=min(2**self.max_depth - 1, 25),
            initialization_max_length=min(2**self.max_depth - 1, 10),
            crossover_probability=0.9,
            objectives=["r2", "length"],
            max_evaluations=2**40,
            n_threads=1,
            random_state=int(check_random_state(self.random_state).randint(2**31)),
        ).fit(np.array(inputs), np.array(target))
        columns = {key: column for column, key in enumerate(search.variables_)}
        found = (as_formula(best["tree"], columns) for best in search.pareto_front_)
        return [formula.tidied(negligible=1e-4 * min(target.std(), 1)) for formula in found]


def as_formula(tree: Any, columns: dict[int, int]) -> Formula:
    """From Operon's list of nodes, in which the operands precede their operation, last first."""
    stack: list[Formula] = []
    for node in tree.Nodes:
        if node.IsLeaf:
            column = columns[node.HashValue] if node.IsVariable else None
            stack.append(Formula(number=float(node.Value), column=column))
        else:
            stack.append(Formula(node.Name, (stack.pop(), stack.pop())))
    return stack.pop()


def split(X: np.ndarray, y: np.ndarray, cut: int) -> Split:
    return X[:cut], y[:cut], X[cut:], y[cut:]


def spei3(name: str) -> pd.Series:
    station = dronelab.load(name).during("1950:1995")
    weather = station.monthly().interpolate()
    pet = indices.thornthwaite((weather.tmin + weather.tmax) / 2, latitude=station.latitude)
    return indices.spei(weather.precip - pet, 3).dropna()


def next_month(series: pd.Series, lags: tuple[int, ...]) -> list[Split]:
    """As wpgp has it: the first 70% of the months train."""
    rows = pd.concat([series.shift(lag) for lag in (*lags, 0)], axis=1).dropna().to_numpy()
    return [split(rows[:, :-1], rows[:, -1], round(0.7 * len(rows)))]


def denoised_spei3() -> pd.Series:
    own = spei3("fort-collins")
    joined = pd.concat([spei3("saint-francis"), own], ignore_index=True)
    return (joined - decompose.wavelet_packet(joined, depth=6).residual).tail(len(own))


def next_harvest(record: str) -> list[Split]:
    """As causal gp-copula has it: each later year's anomaly, from the years before it."""
    panel = dronelab.io.load_yields(record)
    climate = climate_for(panel, None, Season.named("6-9")).dropna()
    yields = panel.data["India"].reindex(climate.index).dropna()
    X, y = climate.loc[yields.index].to_numpy(), (yields - running_trend(yields)).to_numpy()
    return [
        split(StandardScaler().fit(X[:year]).transform(X[: year + 1]), y[: year + 1], year)
        for year in range(len(y) // 2, len(y))
    ]


def friedman(seed: int) -> list[Split]:
    return [split(*make_friedman1(1500, noise=1, random_state=seed), 500)]


def score(model: GeneticProgram, splits: list[Split]) -> tuple[float, float]:
    """The held-out RMSE, and the processor's seconds for a fit."""
    start = time.process_time()
    misses = [model.fit(X, y).predict(later) - truth for X, y, later, truth in splits]
    return np.mean(np.concatenate(misses) ** 2) ** 0.5, (time.process_time() - start) / len(splits)


def compare(label: str, splits: Callable[[int], list[Split]], **settings: Any) -> None:
    """The two take turns. The interval is Student's, for the mean of the paired differences."""
    kinds = [partial(kind, **settings) for kind in (GeneticProgram, Operon)]
    scores = [[score(kind(random_state=seed), splits(seed)) for kind in kinds] for seed in SEEDS]
    errors, seconds = np.transpose(scores)
    low, high = stats.ttest_rel(*errors).confidence_interval()
    (ours, peer), (our_time, peer_time) = errors.mean(axis=1), np.median(seconds, axis=1)
    print(
        f"| {label} | {our_time:.3f} | {peer_time:.3f} | {ours:.4g} | {peer:.4g} "
        f"| {ours / peer - 1:+.1%} ({low / peer:+.1%} to {high / peer:+.1%}) |",
        flush=True,
    )


def recovers(kind: type[GeneticProgram], planted: Callable[..., np.ndarray], seed: int) -> bool:
    """Whether the formula is right to 1% of the spread, in a wider range than it was trained on."""
    random = np.random.default_rng(seed)
    X, wider = random.uniform(1, 3, (300, 4)), random.uniform(0.5, 5, (1000, 4))
    found = kind(random_state=seed).fit(X, planted(*X.T)).formula_
    truth = planted(*wider.T)
    return bool(np.mean((found.compute(wider) - truth) ** 2) ** 0.5 < 0.01 * truth.std())


def main() -> None:
    for kind in (GeneticProgram, Operon):  # to compile, and to import
        score(kind(generations=1), friedman(0))
    smooth = next_month(denoised_spei3(), (4, 3, 2, 1))
    real = next_month(spei3("fort-collins"), wpgp.PLAIN_LAGS["spei3"])
    rice, wheat = next_harvest("india-rice"), next_harvest("india-wheat")
    small = {"population": 200, "generations": 20, "max_depth": 3, "validation": 0}

    print("| Problem | Ours (s) | Peer (s) | Our RMSE | Peer's RMSE | Difference (95% interval) |")
    print("|---|---|---|---|---|---|")
    compare("wpgp, denoised SPEI-3", lambda seed: smooth)
    compare("wpgp, real SPEI-3", lambda seed: real)
    compare("Friedman 1 (simulated)", friedman)
    compare("gp-copula, rice, 200 × 20", lambda seed: rice, **small)
    compare("gp-copula, wheat, 200 × 20", lambda seed: wheat, **small)

    print(f"\n| Planted formula | Ours, of {len(SEEDS)} seeds | Peer |\n|---|---|---|")
    for name, planted in PLANTED.items():
        ours, peer = (
            sum(recovers(kind, planted, seed) for seed in SEEDS)
            for kind in (GeneticProgram, Operon)
        )
        print(f"| {name} | {ours} | {peer} |", flush=True)
