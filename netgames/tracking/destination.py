"""Where runs go: a SQLite file, or whatever else a tracking URI names."""

import hashlib
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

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


def folder_uri(path: Path) -> str:
    """A network share is written as file:////server/share, since MLflow refuses a file URI that has a host."""
    return re.sub("^file://(?!/)", "file:////", path.as_uri())


def local_path(uri: str) -> Path | None:
    """The folder that an artifact URI names, unless it is in a bucket or behind a server."""
    from urllib.request import url2pathname

    if not uri.startswith("file:"):
        return Path(uri) if Path(uri).is_absolute() else None
    _, host, path, *_ = urlsplit(uri)
    return Path(url2pathname(path if host in ("", "localhost") else f"//{host}{path}"))


def own_environment() -> dict[str, str]:
    """For an MLflow process on our own database. The user's settings are for other servers, and may hold a password."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("MLFLOW_")}
    return kept | OFFLINE | {"PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)}
