"""Where runs go: a SQLite file, or whatever else a tracking URI names."""

import hashlib
import os
import re
from dataclasses import dataclass
from pathlib import Path

from netgames.tracking.passwords import without_login

DATABASE_NAME = "mlflow.db"
OFFLINE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}


@dataclass(frozen=True)
class Destination:
    root: Path  # the output folder
    uri: str | None  # None for the folder's own database

    @property
    def embedded_database(self) -> Path:
        return self.root.resolve() / DATABASE_NAME

    @property
    def database(self) -> Path | None:
        return sqlite_file(self.uri) if self.uri else self.embedded_database

    @property
    def is_embedded(self) -> bool:
        return self.database == self.embedded_database

    @property
    def is_server(self) -> bool:
        return str(self.uri).startswith(("http://", "https://"))

    @property
    def name(self) -> str:
        """Safe to show."""
        return str(self.database or without_login(str(self.uri)).rstrip("/"))

    @property
    def folder(self) -> Path:
        """Holds the backlog meant for this destination, and for no other."""
        label = "embedded" if self.is_embedded else hashlib.sha256(self.name.encode()).hexdigest()[:16]
        return self.root / "tracking" / label


def sqlite_file(uri: str) -> Path | None:
    is_plain = uri.startswith("sqlite:///") and "?" not in uri
    return Path(uri.removeprefix("sqlite:///")).resolve() if is_plain else None


def database_uri(path: Path) -> str:
    if re.fullmatch(r"[\w./-]+", str(path), re.ASCII):  # importing SQLAlchemy is slow
        return f"sqlite:///{path}"
    from sqlalchemy import URL

    return URL.create("sqlite", database=str(path)).render_as_string()


def own_environment() -> dict[str, str]:
    """For an MLflow process on our own database. The user's settings are for other servers, and may hold a password."""
    return {name: value for name, value in os.environ.items() if not name.startswith("MLFLOW_")} | OFFLINE
