"""A result as files: scores.csv, forecasts.csv and a self-contained report.html."""

import platform
import tempfile
from collections.abc import Iterator
from html import escape
from importlib.metadata import version
from itertools import count
from pathlib import Path

import pandas as pd

from dronelab import __version__, papers, plots
from dronelab.evaluate.baselines import NAMES as BASELINES
from dronelab.papers import Result
from dronelab.plots.canvas import Chart

FILES = ("scores.csv", "forecasts.csv", "report.html")
LIBRARIES = ("numpy", "scipy", "pandas", "numba", "scikit-learn", "statsmodels")
MEANING = {
    "published": "The steps run in the paper's order, on the whole record. Inputs may therefore "
    "depend on months after the forecast was issued.",
    "causal": "A forecast depends on nothing after the month in which it was issued.",
}
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 52rem; margin: 2rem auto;
       padding: 0 1rem }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .1rem .6rem; border-bottom: 1px solid #ddd; text-align: right }
th[colspan] { text-align: center } tbody th { text-align: left; vertical-align: top }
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


def score_table(result: Result) -> pd.DataFrame:
    return pd.concat({"r": result.table("r"), "RMSE": result.table("rmse")}, axis=1)


def report_html(result: Result) -> str:
    title = escape(f"{result.paper} at {result.site}")
    quoted = papers.reported(result.paper).query("model == @result.paper")
    quoted = quoted.pivot(index="site", columns="horizon", values=["r", "rmse"])
    quoted = quoted.rename(columns={"rmse": "RMSE"})
    versions = {"dronelab": __version__, "Python": platform.python_version()}
    versions |= {name: version(name) for name in LIBRARIES}
    body = [
        f"<h1>{title}</h1><p>After {escape(papers.titles()[result.paper])}</p>",
        _bullets(result.notes),
        "<h2>Test scores, computed</h2>",
        _html(score_table(result), digits=3),
        f"<h2>Test scores of {result.paper}, as reported in the paper</h2>",
        _html(quoted, digits=4),
        _figure(plots.skill_by_horizon(result.table("rmse", models=_main(result)), ylabel="RMSE")),
    ]
    for protocol in result.runs:
        body += [f"<h2>Protocol: {protocol}</h2><p>{MEANING[protocol]}</p>"]
        body += [_figure(figure) for figure in _figures(result, protocol)]
    body += [
        "<h2>Settings</h2>",
        _bullets(tuple(f"{name}: {value}" for name, value in result.settings.items())),
        "<details><summary>Settings of each model</summary>",
        _bullets(
            tuple(
                f"{protocol}, {model}, {horizon} ahead: {parameters}"
                for protocol, run in result.runs.items()
                for (model, horizon), parameters in run.parameters.items()
            )
        ),
        "</details><h2>Versions</h2>",
        _bullets(tuple(f"{name} {number}" for name, number in versions.items())),
    ]
    head = f'<meta charset="utf-8"><title>{title}</title><style>{STYLE}</style>'
    head += '<meta name="viewport" content="width=device-width">'
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{"".join(body)}</body></html>'


def _main(result: Result) -> list[str]:
    """The first model that ran, and the baselines."""
    return [result.scores.model.iloc[0], *BASELINES]


def _figures(result: Result, protocol: str) -> Iterator[Chart]:
    run = result.runs[protocol]
    unit = str(run.series.name).upper()
    nearest = result.select(protocol, horizon=result.scores.horizon.min())
    yield plots.drought_series({unit: run.series})
    yield plots.correlogram(run.series)
    if not run.components.empty:
        yield plots.components(run.components, unit=unit, title="The components, as used")
        yield plots.importance(run.importance)
    yield plots.forecast_series(result.select(protocol, models=_main(result)[:1]), unit=unit)
    for figure in (
        plots.scatter(nearest, unit=unit),
        plots.rug_density(nearest, unit=unit),
        plots.residual_boxes(nearest, unit=unit),
        plots.taylor(nearest),
    ):
        figure.description += f" (test period, horizon {nearest.horizon.iloc[0]})"
        yield figure


def _figure(figure: Chart) -> str:
    return f"<figure>{figure.html()}<figcaption>{escape(figure.description)}</figcaption></figure>"


def _html(table: pd.DataFrame, digits: int) -> str:
    return table.to_html(border=0, float_format=f"{{:.{digits}f}}".format)


def _bullets(items: tuple[str, ...]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"
