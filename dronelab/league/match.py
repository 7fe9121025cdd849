"""One method at one station with one seed, against its best baseline. This runs in a worker."""

import hashlib
import json
import math
import warnings
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dronelab._folders import cache_folder, recall, store
from dronelab._shipped_files import shipped
from dronelab._validate import Period
from dronelab.errors import DronelabWarning, InputError
from dronelab.evaluate import baselines, diebold_mariano, skill_interval
from dronelab.evaluate.significance import block_length
from dronelab.io import Station, YieldPanel
from dronelab.league.packing import unpack
from dronelab.papers import recipe, reproduce
from dronelab.recipes import Recipe

OF_THE_REPAIR = ("rmse", "skill", "low95", "high95", "p_value")
COLUMNS = [
    "paper", "site", "target", "horizon", "seed", "n", "rmse",
    "baseline", "baseline_rmse", "skill", "low95", "high95", "p_value",
    *(f"repaired_{name}" for name in OF_THE_REPAIR),
]  # fmt: skip
LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "numba",
    "scikit-learn",
    "statsmodels",
    "PyWavelets",
)
Rows = list[dict[str, Any]]


class Match(NamedTuple):
    recipe: str | Recipe | bytes  # a paper's name, or a user's recipe, perhaps packed for a worker
    paper: str
    record: Station | YieldPanel | None  # None is the recipe's own, as for reproduce
    site: str
    period: Period | None
    horizons: Sequence[int] | None
    seed: int

    def entry(self) -> Path | None:
        """Where its result is kept: keyed by the data, the settings and the code.

        A user's recipe is not kept, since there is no telling when what it calls has changed.
        """
        if not isinstance(self.recipe, str):
            return None
        described = [fingerprint(), self.paper, self.site, self.period, self.horizons, self.seed]
        key = hashlib.sha256(repr(described).encode())
        if self.record is not None:
            place = [getattr(self.record, name, None) for name in ("latitude", "elevation")]
            key.update(repr([place, list(self.record.data)]).encode())
            key.update(pd.util.hash_pandas_object(self.record.data).to_numpy().tobytes())
        return cache_folder("league") / f"{key.hexdigest()}.json"


class Outcome(NamedTuple):
    order: int
    rows: Rows
    failure: dict[str, Any] | None = None
    entry: Path | None = None

    def keep(self) -> None:
        if self.entry and self.rows:
            store(self.entry, json.dumps(self.rows).encode())


def kept(entry: Path | None) -> Rows | None:
    content = recall(entry) if entry else None
    return json.loads(content) if content else None


@cache
def fingerprint() -> str:
    files = [*sorted(Path(__file__).parent.parent.rglob("*.py")), shipped("data") / "SHA256SUMS"]
    digest = hashlib.sha256(repr([version(name) for name in LIBRARIES]).encode())
    for file in files:
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


# Taken on import: source edited while a kernel runs is not the code that the kernel is running.
fingerprint()


def play(match: Match, order: int, entry: Path | None, expected: str) -> Outcome:
    """A failure is an outcome too, so that one bad station does not stop the rest."""
    labels = {"paper": match.paper, "site": match.site, "seed": match.seed}
    try:
        if fingerprint() != expected:
            raise InputError("A worker has other code or libraries. Install the same everywhere.")
        own = recipe(unpack(match.recipe))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DronelabWarning)
            result = reproduce(
                own,
                match.record,
                period=match.period,
                protocol="causal",
                horizons=match.horizons,
                models=[name for name in own.models if name in (own.name, "repaired")],
                seed=match.seed,
                progress=False,
            )
        tests = result.forecasts[result.forecasts.split == "test"]
        rows = []
        for (target, horizon), cases in tests.groupby(["target", "horizon"], sort=False):
            row = labels | {"target": target, "horizon": int(horizon)}
            row |= against_best(cases, match.paper)
            if "repaired" in own.models:
                repaired = against_best(cases, "repaired")
                row |= {f"repaired_{name}": repaired[name] for name in OF_THE_REPAIR}
            rows.append({name: row.get(name, math.nan) for name in COLUMNS})
        return Outcome(order, rows, None, entry)
    except Exception as error:
        return Outcome(order, [], labels | {"reason": reason(error)})


def reason(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def against_best(cases: pd.DataFrame, model: str) -> dict[str, Any]:
    """Skill in mean squared error, on the origins that every model has, for one target and horizon.

    The best baseline is picked in hindsight, which is hard on the model.
    """
    squared = cases.assign(loss=(cases.forecast - cases.observed) ** 2)
    losses = squared.pivot(index="origin", columns="model", values="loss").dropna()
    best, horizon = losses.filter(baselines.NAMES).mean().idxmin(), int(cases.horizon.iloc[0])
    block = block_length(losses.index, horizon)
    skill, low, high = skill_interval(losses[model], losses[best], block=block)
    return {
        "n": len(losses),
        "rmse": float(losses[model].mean() ** 0.5),
        "baseline": best,
        "baseline_rmse": float(losses[best].mean() ** 0.5),
        "skill": skill,
        "low95": low,
        "high95": high,
        "p_value": diebold_mariano(losses[model], losses[best], horizon=horizon),
    }
