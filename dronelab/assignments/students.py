"""Whose notebook this is, and so which record is theirs.

A record is given by the place of an id in the class list. A hash of the id alone would need no
list, but would give two students the same record in most classes, and hide a typing slip.
"""

import hashlib
import os
from pathlib import Path

from dronelab.assignments.records import records
from dronelab.errors import InputError
from dronelab.io import Station

CLASS_LIST = "class-list.txt"  # beside each notebook: a fingerprint for each student
EXAMPLE = "example"  # first in every list, for the teacher
SUBMITTER = "DRONELAB_SUBMITTER"  # the environment variable that is set while nbgrader marks


def my_station(student_id: str) -> Station:
    """The record on which a student does all six assignments.

    Parameters
    ----------
    student_id : str
        As in the teacher's list, in capitals or not. While nbgrader marks a submission, the name of
        the submission's folder counts instead.

    Returns
    -------
    Station
        45 years of monthly rain and temperatures, with no gaps.
    """
    student = submitter() or str(student_id).strip()
    if not student:
        raise InputError('Type your id between the quotes of STUDENT_ID = "", and run that cell.')
    listed = class_list(Path.cwd())
    if fingerprint(student) not in listed:
        raise InputError(
            f"The id {student!r} is not in the class list. Check its spelling. If it is right, ask "
            f"your teacher to add you, and for the new {CLASS_LIST}."
        )
    return records()[listed.index(fingerprint(student))].station()


def submitter() -> str | None:
    """Whose submission nbgrader is marking, or None if it is not marking."""
    if os.environ.get("NBGRADER_EXECUTION") != "autograde":
        return None
    if SUBMITTER not in os.environ:
        raise InputError(
            "It is not known whose submission this is. Run nbgrader with the nbgrader_config.py "
            "that 'dronelab course' writes."
        )
    return os.environ[SUBMITTER]


def is_someone_else(typed: object, student: str, listed: list[str]) -> bool:
    """Whether a typed id opens another record than the student's. A slip opens none."""
    return fingerprint(typed) in listed and fingerprint(typed) != fingerprint(student)


def fingerprint(student_id: object) -> str:
    """Stands for an id in the list that the whole class gets."""
    return hashlib.sha256(str(student_id).strip().casefold().encode()).hexdigest()[:16]


def class_list(folder: Path) -> list[str]:
    try:
        return (folder / CLASS_LIST).read_text(encoding="utf-8").split()
    except FileNotFoundError:
        raise InputError(
            f"There is no {CLASS_LIST} in {folder}. It came with the notebook: keep the two in "
            "one folder."
        ) from None
