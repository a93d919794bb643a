"""MLflow as a view of the stored results. Importing this package does not import MLflow."""

from netgames.tracking.passwords import redact
from netgames.tracking.tracker import Tracker

__all__ = ["Tracker", "redact"]
