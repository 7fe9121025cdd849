"""Run a paper's recipe under one protocol or both, and score it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from types import ModuleType
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from dronelab import _validate as validate
from dronelab.errors import InputError, caveats
from dronelab.evaluate.forecasts import KEYS, score
from dronelab.evaluate.noise import as_noise
from dronelab.evaluate.protocols import PROTOCOLS
from dronelab.io import Station, YieldPanel, load, load_yields
from dronelab.io.bundled import PANELS
from dronelab.papers import (
    aco_oselm,
    comm_elm,
    copula_bat_oselm,
    efd_bilstm,
    ensemble_anfis,
    gp_copula,
    memd_sa_krr,
    tvf_edrvfl,
    vmd_os_qr_elm,
    wpgp,
)
from dronelab.papers.result import Result
from dronelab.papers.trial import Options

RECIPES: dict[str, ModuleType] = {
    "tvf-edrvfl": tvf_edrvfl,
    "efd-bilstm": efd_bilstm,
    "vmd-os-qr-elm": vmd_os_qr_elm,
    "memd-sa-krr": memd_sa_krr,
    "ensemble-anfis": ensemble_anfis,
    "wpgp": wpgp,
    "comm-elm": comm_elm,
    "copula-bat-oselm": copula_bat_oselm,
    "gp-copula": gp_copula,
    "aco-oselm": aco_oselm,
}
LARGEST_SEED = 2**32 - 1


def titles() -> dict[str, str]:
    """The citation of each paper, by the name that ``reproduce`` takes."""
    return {name: recipe.CITATION for name, recipe in RECIPES.items()}


def reported(paper: str) -> pd.DataFrame:
    """The test scores printed in the paper. These are quoted, not computed."""
    return _recipe(paper).REPORTED.copy()


def reproduce(
    paper: str,
    station: Station | YieldPanel | None = None,
    *,
    protocol: str = "both",
    horizons: Iterable[int] | None = None,
    seed: int = 0,
    period: validate.Period | None = None,
    models: Sequence[str] | None = None,
    targets: Sequence[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    tune: bool = False,
    noise: bool = False,
    progress: bool = True,
) -> Result:
    """Run a paper's method, its comparators and the baselines on a station's record.

    ``protocol`` is "published", "causal" or "both". ``horizons``, ``models`` and ``targets``
    default to all of the paper's; the baselines always run. ``period`` is a part of the record,
    such as "1969-09:2012-08". ``settings`` changes some of those that docs/papers.md lists.
    ``tune`` replaces the models' settings by a grid search on the training rows. ``noise`` runs
    the control: the record with its years shuffled. The two methods for crop yield take a
    YieldPanel. With no station, a bundled record of about the paper's length is used.
    """
    recipe = _recipe(paper)
    in_force = _settings(recipe.SETTINGS, settings)
    if station is None:
        station, period = bundled(recipe.RECORD), period or recipe.PERIOD
        if "neighbour" in in_force and in_force["neighbour"] is None:
            in_force["neighbour"] = recipe.NEIGHBOUR
    if takes_yields(paper) and not isinstance(station, YieldPanel):
        raise InputError(
            f"{paper} takes a YieldPanel, from dronelab.io.read_yields or load_yields."
        )
    if not takes_yields(paper) and not isinstance(station, Station):
        raise InputError("station must be a Station, from dronelab.load or dronelab.read_station.")
    record: Any = station.during(period)
    if recipe is aco_oselm:  # its targets are the regions
        targets = chosen(targets or aco_oselm.usual_targets(record), list(record.data), "target")
    else:
        targets = chosen(targets, recipe.TARGETS, "target")
    validate.one_of(protocol, "protocol", (*PROTOCOLS, "both"))
    if validate.whole_number(seed, "seed", minimum=0) > LARGEST_SEED:
        raise InputError(f"seed can be {LARGEST_SEED} at most.")
    horizons = listed(horizons, recipe.HORIZONS, "horizons")
    horizons = sorted(validate.whole_number(horizon, "horizon") for horizon in horizons)
    options = Options(
        protocol=protocol,
        targets=targets,
        horizons=horizons,
        models=chosen(models, recipe.MODELS, "model"),
        settings=in_force,
        seed=seed,
        tune=tune,
        progress=progress,
    )
    record = as_noise(record, seed=seed) if noise else record
    site = f"{record.name}, {in_force['region']}" if in_force.get("region") else record.name

    # The matrices are small, so more threads than one only get in each other's way.
    with caveats() as warned, threadpool_limits(1):
        runs = {
            name: recipe.run(record, replace(options, protocol=name))
            for name in (PROTOCOLS if protocol == "both" else [protocol])
        }
        forecasts = pd.concat(
            run.forecasts.assign(paper=paper, site=site, protocol=name)
            for name, run in runs.items()
        )
        forecasts = forecasts[[*KEYS, "origin", "time", "forecast", "observed"]]
        scores = score(forecasts)

    run = next(iter(runs.values()))
    dates = next(iter(run.series.values())).index
    described = {
        "period": f"{dates[0]:%Y-%m}:{dates[-1]:%Y-%m}",
        **(
            {}
            if takes_yields(paper)
            else {"training ends": f"{run.train_end:%Y-%m}", "latitude": record.latitude}
        ),
        "horizons": horizons,
        "seed": seed,
        "grid search": tune,
        **{k: list(v) if isinstance(v, pd.DataFrame) else v for k, v in in_force.items()},
    }
    inferred = hasattr(recipe, "INFERENCE") and "published" in runs
    inference = (
        [f"Published is our inference, not the text: {recipe.INFERENCE}"] if inferred else []
    )
    return Result(
        paper=paper,
        site=site,
        scores=scores,
        forecasts=forecasts.reset_index(drop=True),
        reported=reported(paper),
        runs=runs,
        settings=described,
        notes=(*record.notes, *inference, *warned),
    )


def takes_yields(paper: str) -> bool:
    return _recipe(paper).RECORD in PANELS


def bundled(name: str) -> Station | YieldPanel:
    return load_yields(name) if name in PANELS else load(name)


def _recipe(paper: str) -> ModuleType:
    return RECIPES[validate.one_of(paper, "paper", RECIPES)]


def _settings(defaults: dict[str, Any], given: Mapping[str, Any] | None) -> dict[str, Any]:
    """The defaults with the given ones in their places, each of the same kind as its default."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"settings must be a dictionary, with keys among: {', '.join(defaults)}.")
    for name, value in (given or {}).items():
        default = defaults[validate.one_of(name, "setting", defaults)]
        if isinstance(default, bool):
            if not isinstance(value, bool):
                raise InputError(f"{name} must be True or False, not {value!r}.")
        elif isinstance(default, int):
            validate.whole_number(value, name)
        elif isinstance(default, float):
            validate.positive_number(value, name)
    return defaults | dict(given or {})


def chosen(given: Sequence[str] | None, known: Sequence[str], kind: str) -> list[str]:
    return [validate.one_of(name, kind, known) for name in listed(given, known, f"{kind}s")]


def listed(given: Iterable | None, default: Iterable, name: str) -> list:
    if given is None:
        return list(default)
    several = isinstance(given, Iterable) and not isinstance(given, str)
    distinct = list(dict.fromkeys(given)) if several else []
    if not distinct:
        raise InputError(f"{name} must be a list with one or more entries, not {given!r}.")
    return distinct
