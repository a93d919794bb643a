"""MLflow as a view of the stored results. Importing this package does not import MLflow."""

from netgames.report.tracking.passwords import redact
from netgames.report.tracking.tracker import Tracker

__all__ = ["Tracker", "redact"]
