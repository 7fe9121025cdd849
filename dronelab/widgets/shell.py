"""The one widget: some controls round a plain function from settings to a figure."""

import warnings
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import ipywidgets

from dronelab.errors import DronelabWarning
from dronelab.plots.canvas import Chart


class Explorer(ipywidgets.VBox):
    """Redraws ``draw(**settings)`` whenever one of the named ``controls`` changes."""

    def __init__(self, draw: Callable[..., Chart], **controls: ipywidgets.ValueWidget) -> None:
        self.draw, self.controls = draw, controls
        self._picture, self._message = ipywidgets.HTML(), ipywidgets.HTML()
        self._show()  # a first drawing that fails should fail the cell
        for control in controls.values():
            control.observe(self._redraw, "value")
        row = ipywidgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        super().__init__([row, self._message, self._picture])

    def _show(self) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", DronelabWarning)
            self._figure = self.draw(**{name: one.value for name, one in self.controls.items()})
        self._picture.value = self._figure.html()
        self._message.value = "<br>".join(dict.fromkeys(escape(str(w.message)) for w in caught))

    def _redraw(self, _: Any) -> None:
        try:
            self._show()
        except Exception as error:  # from a callback it would only reach JupyterLab's log
            self._picture.value = ""
            self._message.value = f"<b>Cannot draw this:</b> {escape(str(error))}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # Where widgets do not run, as on a code host, the picture is shown in their place.
        still = {"image/png": self._figure.png(), "text/plain": repr(self._figure)}
        return super()._repr_mimebundle_(**options) | still


def slider(label: str, options: Sequence[Any], value: Any) -> ipywidgets.SelectionSlider:
    return ipywidgets.SelectionSlider(
        description=label,
        options=list(options),
        value=value,
        continuous_update=False,
        style={"description_width": "150px"},
        layout={"width": "400px"},
    )


def choice(label: str, options: Sequence[str]) -> ipywidgets.ToggleButtons:
    return ipywidgets.ToggleButtons(
        description=label,
        options=list(options),
        style={"description_width": "initial", "button_width": "auto"},
    )
