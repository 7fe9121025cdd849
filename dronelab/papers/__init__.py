"""One short recipe per paper, with the figures that the paper reports."""

from dronelab.papers.result import Result, Run
from dronelab.papers.runner import reported, reproduce, titles
from dronelab.papers.station_outlook import Outlook, outlook

__all__ = ["Outlook", "Result", "Run", "outlook", "reported", "reproduce", "titles"]
