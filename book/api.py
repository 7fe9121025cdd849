"""The API reference: a page for each module that the table in docs/reference.md calls public."""

import inspect
import re
from importlib import import_module
from typing import Any

from book import BookError

INDEX = "docs/reference.md"
ROW = re.compile(r"^\| (`(?:dronelab|\.[\w.]+)`.*?) \| (.*) \|$", re.MULTILINE)
NAME = re.compile(r"`([\w.]+)`")
LITERAL_OR_BAR = re.compile(r"(``.*?``)|\|")


def pages(index: str) -> dict[str, str]:
    """The text of each page, by its path."""
    public = {}
    for modules, names in ROW.findall(index):
        for module in map(_in_full, NAME.findall(modules)):
            public[module] = _members(module, NAME.findall(names))
    if not public:
        raise BookError(f"{INDEX} needs its table of modules and names: the API is read there.")
    _add_results(public)
    return {f"api/{module}.rst": _page(module, members) for module, members in public.items()}


def with_links(index: str) -> str:
    """The same text, with each module and name in the table a link to its entry."""

    def linked(row: re.Match[str]) -> str:
        module = _in_full(NAME.findall(row[1])[0])
        modules = NAME.sub(lambda name: f"{{py:mod}}`{name[1]} <{_in_full(name[1])}>`", row[1])
        names = NAME.sub(lambda name: f"{{py:obj}}`~{module}.{name[1]}`", row[2])
        return f"| {modules} | {names} |"

    return ROW.sub(linked, index)


def keep_bars(_app: Any, _kind: str, _name: str, _value: Any, _how: Any, lines: list[str]) -> None:
    """In our docstrings |x| is an absolute value, which Sphinx would take for a substitution."""
    in_example = False
    for number, line in enumerate(lines):
        in_example = line.lstrip().startswith(">>>") or (in_example and bool(line.strip()))
        if not in_example:
            lines[number] = LITERAL_OR_BAR.sub(lambda found: found[1] or r"\|", line)


def _in_full(module: str) -> str:
    return f"dronelab{module}" if module.startswith(".") else module


def _members(name: str, listed: list[str]) -> dict[str, Any]:
    """The listed ones, or all that the module exports if none is; and its errors and warnings."""
    module = import_module(name)
    if absent := [member for member in listed if not hasattr(module, member)]:
        raise BookError(f"{INDEX} lists {', '.join(absent)}, which {name} does not have.")
    exported = getattr(module, "__all__", [])
    errors = [member for member in exported if member.endswith(("Error", "Warning"))]
    return {member: getattr(module, member) for member in [*(listed or exported), *errors]}


def _add_results(public: dict[str, dict[str, Any]]) -> None:
    """A class that only comes back from a function, such as Audit, joins that function's page."""
    known = {id(value) for members in public.values() for value in members.values()}
    for members in public.values():
        for function in filter(inspect.isfunction, list(members.values())):
            result: Any = function.__annotations__.get("return")
            ours = inspect.isclass(result) and result.__module__.startswith("dronelab.")
            if ours and id(result) not in known:
                known.add(id(result))
                members[f"{result.__module__}.{result.__name__}"] = result


def _page(module: str, members: dict[str, Any]) -> str:
    paths = {name if "." in name else f"{module}.{name}": value for name, value in members.items()}
    lines = [module, "=" * len(module), "", f".. automodule:: {module}", ""]
    lines += [".. autosummary::", "   :nosignatures:", ""]
    lines += [f"   ~{path.removeprefix(f'{module}.')}" for path in paths if callable(paths[path])]
    for path, value in paths.items():
        if inspect.isclass(value):
            lines += ["", f".. autoclass:: {path}"]
            if methods := _methods(value):
                lines += [f"   :members: {', '.join(methods)}", "   :undoc-members:"]
        elif callable(value):
            lines += ["", f".. autofunction:: {path}"]
        else:
            lines += ["", f".. py:data:: {path.rpartition('.')[2]}", f"   :module: {module}"]
            lines += [f"   :value: {value!r}"]
    return "\n".join([*lines, ""])


def _methods(kind: type) -> list[str]:
    """The public methods and properties that we wrote. scikit-learn adds many of its own."""
    found = []
    for name, value in inspect.getmembers_static(kind):
        for wrapped in ("fget", "func", "__func__"):  # a property, a cached one, a class method
            value = getattr(value, wrapped, value)
        if inspect.isfunction(value) and value.__module__.startswith("dronelab."):
            found.append(name)
    return [name for name in found if not name.startswith("_")]
