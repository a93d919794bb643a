"""The settings of a command as a whole. None of them changes a number."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from netgames.errors import ParameterError, check_flag, check_integer
from netgames.study.input_files import absolute_path
from netgames.study.values import Config

OPTION_KEYS = {"output_dir", "threads", "force", "tracking.uri", "tracking.experiment", "theory.ame"}
_MAX_EXPERIMENT_LENGTH = 256  # MLflow's column


@dataclass(frozen=True)
class Options:
    output_dir: Path
    threads: int | None
    force: bool
    experiment: str
    uri: str | None = field(repr=False)  # may hold a password


def options_of(config: Config) -> Options:
    threads, experiment = config["threads"], config["tracking"]["experiment"]
    if experiment is None or not 0 < len(str(experiment).strip()) <= _MAX_EXPERIMENT_LENGTH:
        problem = f"is not a name; give one of 1 to {_MAX_EXPERIMENT_LENGTH} characters"
        raise ParameterError("tracking.experiment", experiment, problem)
    return Options(
        output_dir=_writable_folder(config["output_dir"]),
        threads=None if threads is None else check_integer("threads", threads, at_least=1),
        force=check_flag("force", config["force"]),
        experiment=str(experiment),
        uri=_tracking_uri(config["tracking"]["uri"]),
    )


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
