"""A question that the learner answers before seeing the answer."""

from collections.abc import Sequence
from html import escape
from typing import Any

import ipywidgets

from dronelab.errors import InputError
from dronelab.plots.canvas import BLUE, GREEN, ORANGE


class Prediction(ipywidgets.VBox):
    """A button for each option. The first click is final, and is kept in ``chosen``."""

    def __init__(self, question: str, options: Sequence[str], *, answer: str, why: str) -> None:
        self._question, self._answer, self._why = question, answer, why
        self.chosen: str | None = None
        self.buttons = [
            ipywidgets.Button(description=option, layout={"width": "auto"}) for option in options
        ]
        for button in self.buttons:
            button.on_click(self._choose)
        self._outcome = ipywidgets.HTML()
        asked = ipywidgets.HTML(paragraph("Predict.", question, edge=BLUE))
        row = ipywidgets.Box(self.buttons, layout={"flex_flow": "row wrap"})
        super().__init__([asked, row, self._outcome])

    def _choose(self, clicked: ipywidgets.Button) -> None:
        if self.chosen is not None:  # a second click can be on its way before the buttons lock
            return
        self.chosen = clicked.description
        for button in self.buttons:
            button.disabled = True
            if button.description == self._answer:
                button.icon = "check"
        clicked.style.font_weight = "bold"
        if self.chosen == self._answer:
            lead, edge = f"Yes: “{self._answer}”.", GREEN
        else:
            lead, edge = f"You chose “{self.chosen}”. The answer is “{self._answer}”.", ORANGE
        self._outcome.value = paragraph(lead, self._why, edge=edge)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        choices = [button.description for button in self.buttons]
        items = "".join(f"<li>{escape(choice)}</li>" for choice in choices)
        still = {
            "text/html": paragraph("Predict.", self._question, edge=BLUE)
            + f"<ul>{items}</ul><p><i>Run this cell (Shift+Enter) to choose.</i></p>",
            "text/plain": f"Predict. {self._question} ({' / '.join(choices)})",
        }
        return super()._repr_mimebundle_(**options) | still


def predict(question: str, options: Sequence[str], *, answer: str, why: str) -> Prediction:
    """Ask for a prediction. The answer and its reason show once the learner has chosen.

    Parameters
    ----------
    question : str
        Plain text, like all the rest.
    options : sequence of str
        Two or more short answers, one for each button.
    answer : str
        The right one of ``options``.
    why : str
        The reason, in a sentence or two.

    Examples
    --------
    >>> asked = predict("Which is drier?", ["SPI 1", "SPI -1"], answer="SPI -1", why="Low is dry.")
    >>> asked.buttons[0].click()
    >>> asked.chosen
    'SPI 1'
    """
    if isinstance(options, str) or len(options) < 2 or len(set(options)) < len(options):
        raise InputError("Give a list of two or more options, all different.")
    if answer not in options:
        raise InputError(f"The answer {answer!r} must be one of the options: {list(options)}.")
    return Prediction(question, options, answer=answer, why=why)


def paragraph(lead: str, text: str, *, edge: str) -> str:
    """Plain text as HTML, after a bold lead and beside a coloured edge."""
    style = f"border-left: 4px solid {edge}; padding: 4px 10px; line-height: 1.5"
    words = f"<b>{escape(lead)}</b> {escape(text)}"
    return f'<div class="mathjax_ignore" style="{style}">{words}</div>'
