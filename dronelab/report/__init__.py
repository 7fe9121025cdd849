"""Results as files: tables in CSV, and a self-contained report.html."""

from dronelab.report.files import save_report

__all__ = ["save_report"]
