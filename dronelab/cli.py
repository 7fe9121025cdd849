"""The dronelab command. Imports are late, so that --help answers at once."""

import argparse
import glob
import io
import json
import sys
import tempfile
import textwrap
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import dronelab
from dronelab.errors import DronelabWarning, InputError

if TYPE_CHECKING:
    from dronelab.io import Station


def main(arguments: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot carry every name
    try:
        options = _parser().parse_args(arguments)
        return options.action(options)
    except InputError as error:
        print(f"dronelab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\ndronelab: interrupted. Finished decompositions are kept.", file=sys.stderr)
        return 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: a new option must not change what an old command line means.
    parser = _Parser(prog="dronelab", description=dronelab.__doc__, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=dronelab.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser("lab", help="open the lessons in JupyterLab", allow_abbrev=False)
    lab.set_defaults(action=_lab)
    add = lab.add_argument
    add("folder", nargs="?", default="dronelab-lessons", metavar="DIR", help="for your copy")
    add("--no-browser", action="store_true", help="print the address instead of opening it")
    add("--port", type=int, help="default: 8888, or the next that is free")

    commands.add_parser("list", help="list papers and bundled records").set_defaults(action=_list)

    reproduce = commands.add_parser("reproduce", help="run a paper's method", allow_abbrev=False)
    reproduce.set_defaults(action=_reproduce)
    add = reproduce.add_argument
    add("paper", metavar="PAPER", help="a name from 'dronelab list'")
    add("--out", required=True, metavar="DIR", help="for scores, forecasts and the report")
    add("--data", nargs="+", metavar="NAME|FILE", help="a bundled record, or one station's files")
    add("--latitude", type=float, metavar="X", help="degrees north; needed with files")
    add("--elevation", type=float, metavar="M", help="metres; for Penman-Monteith")
    add("--period", metavar="START:END", help="such as 1969-09:2012-08")
    add("--protocol", choices=["published", "causal", "both"], default="both")
    add("--horizons", type=_horizons, metavar="1,3", help="default: the paper's")
    add("--models", type=_names, metavar="A,B", help="default: the paper's")
    add("--targets", type=_names, metavar="A,B", help="such as spi3; default: the paper's")
    add("--set", nargs="+", type=_setting, metavar="NAME=VALUE", help="such as depth=3")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--tune", action="store_true", help="grid search instead of the paper's settings")
    add("--units", nargs="+", type=_pair, metavar="VARIABLE=UNIT", help="such as precip=in")
    add("--columns", nargs="+", type=_pair, metavar="VARIABLE=TITLE", help="such as precip=Lluvia")
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02/1990 is in February")
    return parser


def _horizons(text: str) -> list[int]:
    try:
        return [int(number) for number in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not whole numbers such as 1,3") from None


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _setting(text: str) -> tuple[str, object]:
    name, value = _pair(text)
    try:
        return name, json.loads(value.lower())  # a number, true or false
    except ValueError:
        return name, value


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not value:
        raise argparse.ArgumentTypeError(f"{text!r} is not written as VARIABLE=VALUE")
    return name, value


def _lab(options: argparse.Namespace) -> int:
    from dronelab import lab

    folder = _writable(options.folder)
    for name in lab.copy_notebooks(folder):
        print(f"Kept your {name}. For a fresh copy, rename it and run this again.")
    print(f"Your notebooks are in {folder.resolve()}")
    command = lab.jupyter_command(folder, browser=not options.no_browser, port=options.port)
    return lab.launch(command)


def _list(_: argparse.Namespace) -> int:
    print("Papers")
    for name, citation in dronelab.papers.titles().items():
        print(f"  {name}")
        print(textwrap.indent(textwrap.fill(citation, 90), "    "))
    print("\nBundled records")
    print(textwrap.indent(dronelab.io.records().to_string(), "  "))
    return 0


def _reproduce(options: argparse.Namespace) -> int:
    from dronelab import report

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DronelabWarning)  # they are printed below, as notes
        station = _station(options)
        folder = _writable(options.out)
        result = dronelab.reproduce(
            options.paper,
            station,
            protocol=options.protocol,
            horizons=options.horizons,
            seed=options.seed,
            period=options.period,
            models=options.models,
            targets=options.targets,
            settings=dict(options.set or []),
            tune=options.tune,
        )
    earlier = report.write_results(result, folder)
    print(f"{result.paper} at {result.site}, {result.settings['period']}\n")
    for metric, table in report.score_tables(result).items():
        print(f"Test {metric}\n{table.to_string(float_format='{:.4f}'.format, na_rep='')}\n")
    for note in result.notes:
        print(textwrap.fill(note, 100, initial_indent="* ", subsequent_indent="  "))
    print(f"\nWrote {', '.join(report.FILES)} to {folder}")
    if earlier:
        print(f"The files that were there are now in {earlier}")
    return 0


def _station(options: argparse.Namespace) -> "Station | None":
    place = {key: getattr(options, key) for key in ("latitude", "elevation")}
    place = {key: value for key, value in place.items() if value is not None}
    if not options.data:
        if place or options.units or options.columns:
            raise InputError("Options such as --latitude describe a file. Add --data FILE.")
        return None
    first, names = options.data[0], list(dronelab.io.records().index)
    if len(options.data) == 1 and first in names and not Path(first).is_file():
        return replace(dronelab.load(first), **place)

    paths = []
    for given in options.data:  # Windows shells leave patterns to the program
        matches = [given] if Path(given).exists() else sorted(glob.glob(given))
        if not matches:
            raise InputError(f"{given!r} is neither a file nor one of: {', '.join(names)}.")
        paths += matches
    return dronelab.read_station(
        paths,
        **place,
        units=dict(options.units or []),
        columns=dict(options.columns or []),
        dayfirst=options.dayfirst,
    )


def _writable(name: str) -> Path:
    """The folder, made and tried now so that a long run does not fail at its end."""
    folder = Path(name).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"Cannot write to {name} ({error.strerror}). Name another folder."
        ) from None
    return folder
