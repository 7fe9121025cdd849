"""What dronelab raises and warns."""

import inspect
import warnings


class InputError(ValueError):
    """Data or settings that cannot be used. The message names the cause and the cure."""


class DronelabWarning(UserWarning):
    """A result was computed, but needs care."""


class RelativeMetricWarning(DronelabWarning):
    """A metric divides by observations that are at or near zero."""


def warn(message: str, category: type[Warning] = DronelabWarning) -> None:
    """Warn, pointing at the user's own line however deep in the package the cause lies."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("dronelab."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
