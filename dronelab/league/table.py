"""Run every match, here or on a cluster, and gather the table."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import product
from os import PathLike
from typing import Any

import joblib
import pandas as pd
from tqdm.auto import tqdm

from dronelab import _validate as validate
from dronelab.errors import InputError
from dronelab.io import Station, YieldPanel, bundled, read_station
from dronelab.league import match
from dronelab.papers import runner

Record = Station | YieldPanel
Entrant = Record | str | PathLike[str]
SIGNIFICANT = 0.05


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class League:
    """``scores`` and ``failures`` have the columns of league.csv and failures.csv."""

    scores: pd.DataFrame
    failures: pd.DataFrame
    settings: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Each method's median skill, and how often it beat or lost to its best baseline.

        A win or a loss needs an interval that excludes zero, and a p-value under 0.05.
        """
        scores = self.scores
        clear = scores.p_value < SIGNIFICANT
        marked = scores.assign(wins=clear & (scores.low95 > 0), losses=clear & (scores.high95 < 0))
        table = marked.groupby(["paper", "horizon"]).agg(
            cases=("skill", "size"),
            skill=("skill", "median"),
            wins=("wins", "sum"),
            losses=("losses", "sum"),
        )
        return table.sort_values(["horizon", "skill"], ascending=[True, False])

    def __repr__(self) -> str:
        failed = f"\n{len(self.failures)} runs failed: see failures." if len(self.failures) else ""
        return self.table().round(2).to_string() + failed

    def _repr_html_(self) -> str:
        failed = self.failures.to_html(index=False) if len(self.failures) else ""
        return f'<div class="mathjax_ignore">{self.table().round(2).to_html()}{failed}</div>'


def compare(
    papers: Sequence[str] | None = None,
    stations: Iterable[Entrant] | Mapping[str, Callable[[], Record]] | None = None,
    *,
    horizons: Sequence[int] | None = (1,),
    seeds: Sequence[int] = (0,),
    period: validate.Period | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
) -> League:
    """Run methods causally at many stations, and score each against its best baseline.

    ``stations`` are records, bundled names or files, or a dictionary of functions that load them;
    they are loaded one at a time. By default each of the ten ``papers`` takes its bundled record.
    ``horizons=None`` takes each paper's own. ``jobs`` processes share the work, or the Dask cluster
    at the address ``scheduler``. Each finished run is cached, so the same call resumes.
    """
    papers = runner.chosen(papers, list(runner.RECIPES), "paper")
    seeds = [
        validate.whole_number(seed, "seed", minimum=0)
        for seed in runner.listed(seeds, [0], "seeds")
    ]
    if horizons is not None:
        horizons = sorted(
            validate.whole_number(h, "horizon") for h in runner.listed(horizons, [], "horizons")
        )
    validate.whole_number(jobs, "jobs")
    outcomes: list[match.Outcome] = []
    bar = tqdm(desc="Comparing", unit="run", leave=False, delay=2, disable=not progress)

    def to_play() -> Iterator[Any]:
        for order, game in enumerate(_matches(papers, stations, horizons, seeds, period)):
            if not isinstance(game, match.Match):
                outcomes.append(match.Outcome(order, [], game))
            elif rows := match.kept(entry := game.entry()):
                outcomes.append(match.Outcome(order, rows))
            else:
                yield joblib.delayed(match.play)(game, order, entry, match.fingerprint())

    with ExitStack() as stack, bar:
        if scheduler is not None:
            jobs = _join_cluster(scheduler, stack)
        for outcome in joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)(
            to_play()
        ):
            outcome.keep()
            outcomes.append(outcome)
            bar.update(len(outcomes) - bar.n)

    outcomes.sort(key=lambda outcome: outcome.order)
    failures = [outcome.failure for outcome in outcomes if outcome.failure]
    rows = [row for outcome in outcomes for row in outcome.rows]
    if not rows:
        why = "{site}: {reason}".format(**failures[0]) if failures else "Give some stations."
        raise InputError(f"No method ran at any station. {why}")
    return League(
        scores=pd.DataFrame(rows, columns=match.COLUMNS),
        failures=pd.DataFrame(failures, columns=["paper", "site", "seed", "reason"]),
        settings={"papers": papers, "horizons": horizons, "seeds": seeds, "period": period},
    )


def _matches(
    papers: list[str], stations: Any, horizons: Sequence[int] | None, seeds: list[int], period: Any
) -> Iterator[match.Match | dict[str, Any]]:
    """The matches, and a row of failures for each station that cannot take part."""
    if stations is None:
        for paper, seed in product(papers, seeds):
            recipe = runner.RECIPES[paper]
            record = runner.bundled(recipe.RECORD).during(period or recipe.PERIOD)
            yield match.Match(paper, record, None if runner.takes_yields(paper) else horizons, seed)
        return
    for name, load in _loaders(stations):
        try:
            record = load().during(period)
            is_panel = isinstance(record, YieldPanel)
            fitting = [paper for paper in papers if runner.takes_yields(paper) == is_panel]
            if not fitting:
                raise InputError(f"None of the papers takes {'yields' if is_panel else 'weather'}.")
        except Exception as error:
            yield {"paper": "all", "site": name, "seed": "all", "reason": match.reason(error)}
        else:
            for paper, seed in product(fitting, seeds):
                yield match.Match(paper, record, None if is_panel else horizons, seed)


def _loaders(stations: Any) -> Iterator[tuple[str, Callable[[], Record]]]:
    if isinstance(stations, Mapping):
        yield from stations.items()
        return
    for entrant in (
        [stations] if isinstance(stations, Station | YieldPanel | str | PathLike) else stations
    ):
        yield getattr(entrant, "name", str(entrant)), partial(_load, entrant)


def _load(entrant: Entrant) -> Record:
    if isinstance(entrant, Station | YieldPanel):
        return entrant
    is_bundled = entrant in (*bundled.NAMES, *bundled.PANELS)
    return runner.bundled(str(entrant)) if is_bundled else read_station(entrant)


def _join_cluster(address: str, stack: ExitStack) -> int:
    """Send joblib's work to a Dask cluster. Returns how many runs it can take at once."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install it with: pip install distributed"
        ) from None
    try:
        client = stack.enter_context(Client(address, timeout=10))
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {address}. Check the address.") from None
    if not (threads := sum(client.nthreads().values())):
        raise InputError(f"The Dask cluster at {address} has no workers. Start some.")
    stack.enter_context(joblib.parallel_config(backend="dask"))
    return max(threads, 2)  # with 1, joblib would run the work here
