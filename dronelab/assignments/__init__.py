"""What the weekly assignments call while they run. Their answers are not in this package."""

from dronelab.assignments.checks import expect, expect_causal, mark_findings
from dronelab.assignments.students import my_station

__all__ = ["expect", "expect_causal", "mark_findings", "my_station"]
