"""What dronelab raises and warns."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Data or settings that cannot be used. The message names the cause and the cure."""


class DownloadError(InputError):
    """A service cannot be reached, or its reply cannot be used."""


class DronelabWarning(UserWarning):
    """A result was computed, but needs care."""


class RelativeMetricWarning(DronelabWarning):
    """A metric divides by observations that are at or near zero."""


@contextmanager
def caveats() -> Iterator[list[str]]:
    """Give each warning raised inside only once, at the end, and list dronelab's own."""
    ours: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DronelabWarning)
        yield ours
    for message, category in {str(w.message): w.category for w in caught}.items():
        warn(message, category)
        if issubclass(category, DronelabWarning):
            ours.append(message)


@contextmanager
def interruptible() -> Iterator[None]:
    """numba can report Ctrl+C as a SystemError, which would pass for a failure of the method."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise


def warn(message: str, category: type[Warning] = DronelabWarning) -> None:
    """Warn, pointing at the user's own line however deep in the package the cause lies."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("dronelab.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
