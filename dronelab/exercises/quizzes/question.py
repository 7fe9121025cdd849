"""What a question of a quiz is made of. All its text is plain, with no Markdown or HTML."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dronelab.plots.canvas import Chart

GENTLE_PATH = ("00", "01", "03", "03b", "09", "04", "07", "11", "15", "18", "16")


@dataclass(frozen=True)
class Choice:
    text: str
    why: str
    is_right: bool


def right(text: str, why: str) -> Choice:
    return Choice(text, why, is_right=True)


def wrong(text: str, why: str) -> Choice:
    return Choice(text, why, is_right=False)


@dataclass(frozen=True)
class Question:
    """One of the ``choices`` is right. ``step`` is the heading in ``lesson`` that explains it."""

    title: str
    text: str
    choices: Sequence[Choice]
    lesson: str
    step: str
    figure: Callable[[], Chart] | None = None

    @property
    def answer(self) -> Choice:
        return next(choice for choice in self.choices if choice.is_right)

    @property
    def optional(self) -> bool:
        return self.lesson not in GENTLE_PATH
