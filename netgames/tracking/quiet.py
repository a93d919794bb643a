"""The settings under which MLflow runs: silent, offline, and quick to give up on a server."""

import logging
import os
import warnings

OFFLINE = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
}
_SILENT = {
    "MLFLOW_CONFIGURE_LOGGING": "false",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}
# MLflow's defaults wait four minutes for a server that is down. A user with a slow server may set these.
_IMPATIENT = {
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "5",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "0",
    "MLFLOW_HTTP_RESPECT_RETRY_AFTER_HEADER": "false",
}


def hide_import_warnings() -> None:
    """Call this before other threads start. requests hides this one too, but a compiling thread can undo that."""
    warnings.filterwarnings("ignore", message="SOCKS support in urllib3")


def prepare_mlflow() -> None:
    """Call this before importing MLflow, which reads some of these variables as it loads."""
    os.environ.update(OFFLINE | _SILENT)
    for name, value in _IMPATIENT.items():
        os.environ.setdefault(name, value)
    # Their messages can quote a URI with its password, and every failure reaches us as an exception anyway.
    for name in ("mlflow", "alembic", "urllib3"):
        logger = logging.getLogger(name)
        logger.handlers = [logging.NullHandler()]
        logger.propagate = False
