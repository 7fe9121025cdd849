"""Check that the dependencies install without a compiler, on every kind of laptop.

    pip install uv
    python scripts/check_wheels.py
    python scripts/check_wheels.py --python 3.14 --extras netcdf
    python scripts/check_wheels.py --lowest --extras netcdf dask

Nothing is installed. uv resolves the dependencies as each platform would, twice: from wheels alone,
and as plain pip does, which takes a newer source package before an older wheel. The index is uv's
UV_DEFAULT_INDEX if that is set, or else pip's index-url.
"""

import argparse
import ast
import os
import subprocess
import sys
import textwrap
import tomllib
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import NamedTuple

PYPROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"
PYTHONS = ["3.11", "3.13"]  # the oldest supported, and the newest with wheels everywhere
EXTRAS = ["netcdf", "dask", "teach", "book"]
PURE_PYTHON: list[str] = []  # source packages that need no compiler, and so are allowed


class Platform(NamedTuple):
    name: str
    target: str  # uv's name for it
    macos: str = ""

    def __str__(self) -> str:
        return f"{self.name}, macOS {self.macos}" if self.macos else self.name


# The oldest system of each kind that works. A wheel for it also suits every later one.
PLATFORMS = [
    Platform("Linux x86-64, glibc 2.28", "x86_64-manylinux_2_28"),
    Platform("Linux ARM, glibc 2.28", "aarch64-manylinux_2_28"),
    Platform("Intel Mac", "x86_64-apple-darwin", "10.15"),
    Platform("Apple Mac", "aarch64-apple-darwin", "12.0"),
    Platform("Windows x86-64", "x86_64-pc-windows-msvc"),
]
LATER_MACOS = {("netcdf", "Intel Mac"): "12.0", ("netcdf", "Apple Mac"): "14.0"}


class Package(NamedTuple):
    version: str
    has_wheel: bool


class Verdict(NamedTuple):
    works: bool
    text: str


class Unresolved(Exception):
    """No set of versions meets the requirements. The message is uv's explanation."""


def requirements(project: dict, extras: list[str]) -> list[str]:
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    return project["dependencies"] + optional


def platforms(extra: str | None) -> list[Platform]:
    return [
        platform._replace(macos=LATER_MACOS.get((extra, platform.name), platform.macos))
        for platform in PLATFORMS
    ]


def lowest(wanted: list[str]) -> list[str]:
    """Each requirement pinned to its lower bound. One that only sets an upper bound is left."""
    pins = []
    for requirement in wanted:
        versions, semicolon, marker = requirement.partition(";")
        if not any(bound in versions for bound in (">=", "==", "<")):
            raise ValueError(f"{requirement} has no lower bound. Give it one, with >=.")
        pins.append(versions.replace(">=", "==") + semicolon + marker)
    return pins


def resolve(
    wanted: list[str], platform: Platform, python: str, *, wheels_only: bool
) -> dict[str, Package]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--quiet"]
    command += ["--format=pylock.toml", "--prerelease=disallow", "--no-python-downloads"]
    command += [f"--python-platform={platform.target}", f"--python-version={python}"]
    if wheels_only:
        command += ["--only-binary=:all:", *(f"--no-binary={name}" for name in PURE_PYTHON)]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": platform.macos}
    done = subprocess.run(
        command, input="\n".join(wanted), env=environment, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        raise Unresolved(done.stderr.strip())
    # The lock file lists only those wheels that suit the platform.
    packages = tomllib.loads(done.stdout)["packages"]
    return {entry["name"]: Package(entry["version"], "wheels" in entry) for entry in packages}


def judge(wanted: list[str], platform: Platform, python: str) -> Verdict:
    try:
        from_wheels = resolve(wanted, platform, python, wheels_only=True)
        plain = resolve(wanted, platform, python, wheels_only=False)
    except Unresolved as error:
        return Verdict(works=False, text=f"FAILS\n{textwrap.indent(str(error), '    ')}")
    sources = [name for name, package in plain.items() if not package.has_wheel]
    traps = [
        f"{name} {plain[name].version} ({_instead(from_wheels.get(name))})"
        for name in sources
        if name not in PURE_PYTHON
    ]
    if traps:
        return Verdict(works=False, text=f"plain pip would COMPILE {', '.join(traps)}")
    pure = f", and as pure Python {', '.join(sources)}" if sources else ""
    return Verdict(works=True, text=f"{len(plain) - len(sources)} wheels{pure}")


def _instead(package: Package | None) -> str:
    return f"{package.version} has a wheel" if package else "an older dependency does without it"


def pips_index() -> str | None:
    listing = subprocess.run(
        [sys.executable, "-m", "pip", "config", "list"], capture_output=True, encoding="utf-8"
    )
    settings = dict(line.split("=", 1) for line in listing.stdout.splitlines())
    for section in (":env:", "install", "global"):  # in the order in which pip heeds them
        if index := settings.get(f"{section}.index-url"):
            return ast.literal_eval(index)
    return None


def report(project: dict, pythons: list[str], extras: list[str]) -> bool:
    """Print a verdict for each group, platform and Python. True if all of them work."""
    all_work = True
    for extra in [None, *extras]:
        print(f"\n## {f'with the extra {extra}' if extra else 'without extras'}\n")
        for platform, python in product(platforms(extra), pythons):
            verdict = judge(requirements(project, [extra] if extra else []), platform, python)
            print(f"{platform!s:<26}Python {python}  {verdict.text}", flush=True)
            all_work &= verdict.works
    return all_work


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--python", nargs="+", default=PYTHONS, metavar="VERSION")
    parser.add_argument("--extras", nargs="*", default=EXTRAS, choices=EXTRAS)
    parser.add_argument("--pyproject", type=Path, default=PYPROJECT, help="another file to check")
    parser.add_argument("--lowest", action="store_true", help="only print the lower bounds as pins")
    options = parser.parse_args(arguments)
    project = tomllib.loads(options.pyproject.read_text(encoding="utf-8"))["project"]
    if options.lowest:
        print("\n".join(lowest(requirements(project, options.extras))))
        return 0
    if not find_spec("uv"):
        parser.error(f"uv is needed. Install it with: {sys.executable} -m pip install uv")
    if index := pips_index():
        os.environ.setdefault("UV_DEFAULT_INDEX", index)
    return 0 if report(project, options.python, options.extras) else 1


if __name__ == "__main__":
    sys.exit(main())
