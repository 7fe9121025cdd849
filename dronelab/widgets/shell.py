"""The shell of every widget: some controls round a plain function from settings to a figure."""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from typing import Any

import ipywidgets

from dronelab.errors import DronelabWarning
from dronelab.plots.canvas import Chart

STYLE = {"description_width": "150px"}


class Explorer(ipywidgets.VBox):
    """Redraws ``draw(**settings)`` whenever one of the named ``controls`` changes."""

    def __init__(self, draw: Callable[..., Chart], **controls: ipywidgets.ValueWidget) -> None:
        self.draw, self.controls = draw, controls
        self._picture, self._message = ipywidgets.HTML(), ipywidgets.HTML()
        self._show()  # a first drawing that fails should fail the cell
        row = ipywidgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        super().__init__([row, *self._connect(), self._message, self._picture])

    def _connect(self) -> list[ipywidgets.Widget]:
        for control in self.controls.values():
            control.observe(self._redraw, "value")
        return []

    def _settings(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _show(self) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", DronelabWarning)
            self._figure = self.draw(**self._settings())
        self._picture.value = self._figure.html(compact=False)  # quick, and not stored
        self._message.value = "<br>".join(dict.fromkeys(escape(str(w.message)) for w in caught))

    def _redraw(self, _: Any) -> None:
        try:
            self._show()
        except Exception as error:  # from a callback it would only reach JupyterLab's log
            self._picture.value = ""
            self._message.value = problem("Cannot draw this:", error)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # Where widgets do not run, as on a code host, the picture is shown in their place.
        still = {"image/png": self._figure.png(), "text/plain": repr(self._figure)}
        return super()._repr_mimebundle_(**options) | still


class Experiment(Explorer):
    """For a drawing that takes over a second: it waits for its button, and shows its progress.

    ``draw`` also gets ``watch``, to call with the share done and a function that draws it so far.
    """

    def __init__(self, draw: Callable[..., Chart], **controls: ipywidgets.ValueWidget) -> None:
        self.button = ipywidgets.Button(description="Run", icon="play")
        self._bar, self._next_frame = ipywidgets.FloatProgress(max=1), math.inf
        super().__init__(partial(draw, watch=self._watch), **controls)
        self._bar.value = 0  # the first drawing has moved it

    def _connect(self) -> list[ipywidgets.Widget]:
        self.button.on_click(self._run)
        return [ipywidgets.HBox([self.button, self._bar])]

    def _run(self, _: Any) -> None:
        self.button.disabled, self._bar.value, self._next_frame = True, 0, 0
        try:
            self._redraw(None)
        finally:
            self.button.disabled, self._bar.value, self._next_frame = False, 1, math.inf

    def _watch(self, share: float, so_far: Callable[[], Chart] | None = None) -> None:
        self._bar.value = share
        if so_far and time.monotonic() >= self._next_frame:
            self._picture.value = so_far().html(compact=False)
            self._next_frame = time.monotonic() + 0.4  # drawing must not crowd out the work


def problem(lead: str, error: Exception) -> str:
    style = "border-left: 4px solid #D55E00; padding: 4px 10px; line-height: 1.4"
    return f'<div class="mathjax_ignore" style="{style}"><b>{lead}</b> {escape(str(error))}</div>'


def slider(label: str, options: Sequence[Any], value: Any) -> ipywidgets.SelectionSlider:
    return ipywidgets.SelectionSlider(
        description=label,
        options=list(options),
        value=value,
        continuous_update=False,
        style=STYLE,
        layout={"width": "400px"},
    )


def choice(label: str, options: Sequence[str]) -> ipywidgets.ToggleButtons:
    return ipywidgets.ToggleButtons(
        description=label,
        options=list(options),
        style=STYLE | {"button_width": "auto"},
        layout={"display": "flex", "flex_flow": "row", "width": "100%"},
    )


def menu(label: str, options: Sequence[Any]) -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(
        description=label, options=list(options), style=STYLE, layout={"width": "390px"}
    )
