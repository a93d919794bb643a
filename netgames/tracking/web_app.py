"""MLflow's web application, for a process that serves nothing else."""

import importlib.metadata
import os
from typing import Any

# The releases on which scripts/try-ui has passed. The settings below, and those of our page, are not MLflow's API.
TRIED = {"3.18"}


def is_tried() -> bool:
    return ".".join(importlib.metadata.version("mlflow").split(".")[:2]) in TRIED


def mlflow_apps(uri: str) -> tuple[Any, Any]:
    """The ASGI application, set up as `mlflow server` does it, and the Flask one inside that serves the pages."""
    os.environ.update(
        _MLFLOW_SERVER_FILE_STORE=uri,
        _MLFLOW_SERVER_REGISTRY_STORE=uri,
        _MLFLOW_SERVER_SERVE_ARTIFACTS="true",
        _MLFLOW_SERVER_ARTIFACT_ROOT="mlflow-artifacts:/",
        _MLFLOW_SERVER_ARTIFACT_DESTINATION="./mlartifacts",
        _MLFLOW_SGI_NAME="uvicorn",
    )
    from mlflow.server import app, fastapi_app, handlers

    handlers.initialize_backend_stores(uri, uri, "mlflow-artifacts:/")
    return fastapi_app.app, app
