"""Drought forecasting, as published and causally."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dronelab.errors import DronelabWarning, InputError, RelativeMetricWarning

if TYPE_CHECKING:
    from dronelab.io import Station, load, read_station
    from dronelab.papers import reproduce

__version__ = "0.1.0"
__all__ = [
    "DronelabWarning",
    "InputError",
    "RelativeMetricWarning",
    "Station",
    "load",
    "read_station",
    "reproduce",
]

_HOMES = {"Station": "io", "load": "io", "read_station": "io", "reproduce": "papers"}
_PARTS = (
    "io", "indices", "decompose", "select", "models", "evaluate", "papers",
    "plots", "widgets", "exercises",
)  # fmt: skip


def __getattr__(name: str) -> Any:
    # Importing on first use spares `import dronelab` the seconds that numba and scikit-learn take.
    if name in _PARTS:
        return import_module(f"dronelab.{name}")
    if name in _HOMES:
        return getattr(import_module(f"dronelab.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'dronelab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_PARTS])
