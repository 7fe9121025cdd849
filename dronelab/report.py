"""A result as files: scores.csv, forecasts.csv and a self-contained report.html."""

import platform
import tempfile
from collections.abc import Iterator
from html import escape
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd
import sklearn

from dronelab import __version__, papers, plots
from dronelab.evaluate.baselines import NAMES as BASELINES
from dronelab.papers import Result
from dronelab.plots.canvas import Chart, unit_of

FILES = ("scores.csv", "forecasts.csv", "report.html")
LIBRARIES = ("numpy", "scipy", "pandas", "numba", "scikit-learn", "statsmodels", "pyoperon")
MEANING = {
    "published": "The steps run in the paper's order, on the whole record. Inputs may therefore "
    "depend on dates after the forecast was issued.",
    "causal": "A forecast depends on nothing after the date on which it was issued.",
}
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 52rem; margin: 2rem auto;
       padding: 0 1rem }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .1rem .6rem; border-bottom: 1px solid #ddd; text-align: right }
th[colspan] { text-align: center } tbody th { text-align: left; vertical-align: top }
details { overflow-x: auto }
h2 { margin-top: 2.5rem } figure { margin: 1.5rem 0 } figcaption { color: #555; font-size: 14px }
"""


def write_results(result: Result, folder: Path) -> Path | None:
    """Write the three files. Earlier ones move to a numbered subfolder, which is returned."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        draft = Path(scratch)
        for name, table in (("scores.csv", result.scores), ("forecasts.csv", result.forecasts)):
            table.assign(site=_spreadsheet_text(result.site)).to_csv(draft / name, index=False)
        (draft / "report.html").write_text(report_html(result), encoding="utf-8")
        earlier = _set_aside(folder)
        for name in FILES:
            (draft / name).replace(folder / name)
    return earlier


def _set_aside(folder: Path) -> Path | None:
    existing = [folder / name for name in FILES if (folder / name).exists()]
    if not existing:
        return None
    aside = next(path for n in count(1) if not (path := folder / f"earlier-{n}").exists())
    aside.mkdir()
    for path in existing:
        path.rename(aside / path.name)
    return aside


def _spreadsheet_text(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def score_tables(result: Result) -> dict[str, pd.DataFrame]:
    """The test scores that the paper is read by, and RMSE."""
    first = "r" if "r" in result.reported else "nse"
    return {"NSE" if first == "nse" else "r": result.table(first), "RMSE": result.table("rmse")}


def report_html(result: Result) -> str:
    title = escape(f"{result.paper} at {result.site}")
    quoted = result.reported.query("model == @result.paper").drop(columns="model")
    versions = {"dronelab": __version__, "Python": platform.python_version()}
    versions |= {name: version(name) for name in LIBRARIES}
    body = [
        f"<h1>{title}</h1><p>After {escape(papers.titles()[result.paper])}</p>",
        _bullets(result.notes),
    ]
    for metric, table in score_tables(result).items():
        body += [f"<h2>Test {metric}, computed</h2>", _html(table, digits=3)]
    body += [
        f"<h2>Test scores of {result.paper}, as reported in the paper</h2>",
        _html(quoted.set_index(["site", "target", "horizon"]), digits=4),
        *map(_figure, _skill_figures(result)),
    ]
    for protocol, run in result.runs.items():
        body += [f"<h2>Protocol: {protocol}</h2><p>{MEANING[protocol]}</p>"]
        body += map(_figure, _figures(result, protocol))
        body += [_folded(name.capitalize(), _html(table, 3)) for name, table in run.tables.items()]
    with sklearn.config_context(print_changed_only=False):
        estimators = tuple(
            f"{protocol}, {target}, {model}, {horizon} ahead: {_innermost(fitted[0])}"
            for protocol, run in result.runs.items()
            for (target, model, horizon), fitted in run.fitted.items()
        )
    body += [
        "<h2>Settings</h2>",
        _bullets(tuple(f"{name}: {value}" for name, value in result.settings.items())),
        _folded("Settings of each model (of an ensemble, its first member)", _bullets(estimators)),
        "<h2>Versions</h2>",
        _bullets(tuple(f"{name} {number}" for name, number in versions.items())),
    ]
    head = f'<meta charset="utf-8"><title>{title}</title><style>{STYLE}</style>'
    head += '<meta name="viewport" content="width=device-width">'
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{"".join(body)}</body></html>'


def _innermost(estimator: Any) -> Any:
    """The model itself, without the scalings round it."""
    estimator = getattr(estimator, "regressor_", estimator)
    return estimator.steps[-1][1] if hasattr(estimator, "steps") else estimator


def _skill_figures(result: Result) -> Iterator[Chart]:
    if result.scores.horizon.nunique() == 1:
        yield plots.skill_by_model(result.table("rmse"), xlabel="test RMSE")
        return
    step = "month" if (result.forecasts.time.dt.day == 1).all() else "day"
    for target, rows in result.scores.groupby("target", sort=False):
        models = [rows.model.iloc[0], *rows.model[rows.model.isin(BASELINES)].unique()]
        table = result.table("rmse", models=models, target=target)
        yield plots.skill_by_horizon(table, ylabel=f"test RMSE, {unit_of(target)}", step=step)


def _figures(result: Result, protocol: str) -> Iterator[Chart]:
    """The figures of the first target, and the bands of all."""
    run = result.runs[protocol]
    target, series = next(iter(run.series.items()))
    unit, tests = unit_of(target), result.select(protocol, target=target)
    if target.startswith("sp"):
        yield plots.drought_series({unit: series})
    else:
        yield plots.lines({"observed": series}, ylabel=unit)
    yield plots.correlogram(series)
    if not run.components.empty:
        yield plots.components(run.components, unit="", title="Components, as used")
    if not run.importance.empty:
        yield plots.importance(run.importance)
    if run.bands.empty:
        yield plots.forecast_series(tests[tests.model == tests.model.iloc[0]], unit=unit)
    else:
        for name, band in run.bands.groupby("target", sort=False):
            yield plots.forecast_series(band, unit=unit_of(name))
    nearest = tests[tests.horizon == tests.horizon.min()]
    for figure in (
        plots.scatter(nearest, unit=unit),
        plots.rug_density(nearest, unit=unit),
        plots.residual_boxes(nearest, unit=unit),
        plots.error_distribution(nearest, unit=unit),
        plots.error_by_month(nearest, unit=unit),
        plots.taylor(nearest),
    ):
        figure.description += f" ({unit}, test period, horizon {nearest.horizon.iloc[0]})"
        yield figure


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{content}</details>"


def _figure(figure: Chart) -> str:
    return f"<figure>{figure.html()}<figcaption>{escape(figure.description)}</figcaption></figure>"


def _html(table: pd.DataFrame, digits: int) -> str:
    return table.to_html(border=0, na_rep="", float_format=f"{{:.{digits}f}}".format)


def _bullets(items: tuple[str, ...]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"
