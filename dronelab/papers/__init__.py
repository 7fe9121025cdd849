"""One short recipe per paper, with the figures that the paper reports."""

from dronelab.papers.result import Result, Run
from dronelab.papers.runner import reported, reproduce, titles

__all__ = ["Result", "Run", "reported", "reproduce", "titles"]
