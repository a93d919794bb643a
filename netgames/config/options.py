"""The settings of a command as a whole. None of them changes a number."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from netgames.config import keys
from netgames.errors import InputError, ParameterError, check_flag, check_integer
from netgames.results.params import format_value
from netgames.study.input_files import absolute_path
from netgames.study.values import Config, flattened, holds, select
from netgames.tracking import check_tags

_MAX_EXPERIMENT_LENGTH = 256  # MLflow's column


@dataclass(frozen=True)
class Options:
    output_dir: Path | None  # None, from Python, writes nothing
    threads: int | None
    force: bool
    plots: bool
    experiment: str
    run_name: str | None
    note: str | None
    tags: dict[str, str]
    uri: str | None = field(repr=False)  # may hold a password


def options_of(config: Config, writes: bool) -> Options:
    threads, tracking = config["threads"], config["tracking"]
    if (experiment := tracking["experiment"]) is None or not 0 < len(str(experiment).strip()) <= _MAX_EXPERIMENT_LENGTH:
        problem = f"is not a name; give one of 1 to {_MAX_EXPERIMENT_LENGTH} characters"
        raise ParameterError("tracking.experiment", experiment, problem)
    if not isinstance(tracking["tags"], dict):
        raise ParameterError("tracking.tags", tracking["tags"], "names no tag; write tracking.tags.NAME=VALUE")
    texts = {key: _text(tracking[key]) for key in ("run_name", "note")}
    tags = {name: text for name, value in flattened(tracking["tags"]) if (text := _text(value))}
    check_tags(tags)
    return Options(
        output_dir=_writable_folder(config["output_dir"]) if writes else None,
        threads=None if threads is None else check_integer("threads", threads, at_least=1),
        force=check_flag("force", config["force"]),
        plots=check_flag("plots", config["plots"]),
        experiment=str(experiment),
        **texts,
        tags=tags,
        uri=_tracking_uri(tracking["uri"]) if writes else None,
    )


def check_same_options(first: Config, other: Config) -> None:
    """Theory and `animate` are worked out for each point, so they may follow an axis."""
    for key, value in flattened({name: first.get(name) for name in keys.OPTIONS if name not in ("theory", "animate")}):
        if value != (select(other, key) if holds(other, key) else None):
            raise InputError(f"{key} is a setting of the whole command, and follows an axis; give it one value")


def _text(value: Any) -> str | None:
    return None if value in (None, "") else format_value(value)


def unwritable(folder: object, cause: str | None) -> ParameterError:
    return ParameterError("output_dir", folder, f"cannot be written ({cause}); choose another folder")


def _writable_folder(given: object) -> Path:
    folder = absolute_path("output_dir", given)
    try:
        existing = next(path for path in (folder, *folder.parents) if path.exists())
    except OSError as error:
        raise unwritable(given, error.strerror) from error
    if not existing.is_dir():
        raise unwritable(given, f"{existing} is not a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise unwritable(given, f"no permission for {existing}")
    return folder


def _tracking_uri(given: object) -> str | None:
    key, uri = ("tracking.uri", given) if given else ("MLFLOW_TRACKING_URI", os.environ.get("MLFLOW_TRACKING_URI"))
    if not uri:
        return None
    if str(uri) != "databricks" and ("://" not in str(uri) or str(uri).startswith("file:")):
        # Without a scheme there is no telling which part is a password.
        shown = str(uri).rpartition("@")[2]
        raise ParameterError(key, shown, "is not a tracking URI; write http://HOST:PORT or sqlite:///FILE")
    return str(uri)
