"""MLflow as a view of the stored results. Importing this package does not import MLflow."""

from netgames.tracking.passwords import redact
from netgames.tracking.quiet import needs_client, quiet_mlflow
from netgames.tracking.tags import check_tags
from netgames.tracking.tracker import MOST_TOGETHER, Tracker

__all__ = ["MOST_TOGETHER", "Tracker", "check_tags", "needs_client", "quiet_mlflow", "redact"]
