"""The settings under which MLflow's client runs: silent, offline, and quick to give up on a server."""

import importlib
import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from netgames.tracking.destination import OFFLINE, sqlite_file
from netgames.tracking.schema import is_tested

_SILENT = {
    "MLFLOW_DISABLE_AGENT_HINT": "true",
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


def needs_client(uri: str | None) -> bool:
    return bool(uri and not sqlite_file(uri)) or not is_tested()


@contextmanager
def quiet_mlflow(*uris: str | None) -> Iterator[None]:
    """Enter this before other threads start, and leave it after they end. It puts back what it changed.

    `uris` are the tracking URIs that will be used. If one needs MLflow's client, that is imported here, because
    importing it changes loggers and warning filters. If none does, nothing is changed.
    """
    for_client = [str(uri) for uri in uris if needs_client(uri)]
    if uris and not for_client:
        yield
        return
    with ExitStack() as undo:
        settings = _IMPATIENT | os.environ | OFFLINE | _SILENT
        for name, value in settings.items():
            if "MLFLOW_" in name:  # the user's too, since MLflow removes one as it loads
                undo.callback(_put, name, os.environ.get(name))
                _put(name, value)
        for uri in for_client:
            # MLflow itself would import the second only when it needs it.
            late = "IPython" if uri.startswith("http") else "mlflow.store.tracking.sqlalchemy_store"
            with suppress(Exception):  # if it matters, the tracker meets the same error and reports it
                importlib.import_module("netgames.tracking.client")
                importlib.import_module(late)
        # Their messages can quote a URI with its password, and every failure reaches us as an exception anyway.
        for logger in map(logging.getLogger, ("mlflow", "alembic", "urllib3")):
            for attribute, silent in {"handlers": [logging.NullHandler()], "propagate": False}.items():
                undo.callback(setattr, logger, attribute, getattr(logger, attribute))
                setattr(logger, attribute, silent)
        yield


def _put(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    elif os.environ.get(name) != value:
        os.environ[name] = value
