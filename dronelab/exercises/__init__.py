"""Instant checks for the lessons' exercises."""

from collections.abc import Callable
from typing import Any

from dronelab._validate import one_of
from dronelab.exercises import (
    anfis,
    basics,
    decompositions,
    drought,
    efd,
    evaporation,
    memd,
    start,
    tvf,
    vmd,
    wpgp,
)
from dronelab.exercises.marking import Verdict, mark

__all__ = ["Verdict", "check"]

EXERCISES = {
    name: exercise
    for lesson in (
        start,
        drought,
        evaporation,
        basics,
        decompositions,
        tvf,
        efd,
        vmd,
        memd,
        anfis,
        wpgp,
    )
    for name, exercise in lesson.EXERCISES.items()
}


def check(name: str, answer: Callable[..., Any]) -> Verdict:
    """Try a learner's function on a few cases. A wrong answer never stops the notebook."""
    return mark(EXERCISES[one_of(name, "exercise", EXERCISES)], answer)
