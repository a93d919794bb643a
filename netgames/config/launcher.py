"""What `hydra/launcher` and its keys ask for."""

from dataclasses import dataclass
from pathlib import Path

from netgames.config.hydra_adapter import Composed
from netgames.config.interpolation import Resolver, literal
from netgames.errors import ParameterError, check_integer
from netgames.study.values import Config

_KINDS = {"JoblibLauncher": "joblib", "LocalLauncher": "local", "SlurmLauncher": "slurm"}
_HYDRAS_MINUTES, _TEN_YEARS = 60, 5_256_000


@dataclass(frozen=True)
class Launcher:
    kind: str  # joblib, local or slurm
    settings: Config  # hydra.launcher, resolved
    folder: Path  # for Hydra's and the jobs' files
    max_batch_size: int | None

    @property
    def time_out(self) -> str:
        """What to tell a user whose job ran out of time."""
        key = "timeout" if self.kind == "joblib" else "timeout_min"
        return f"its job ran out of time, and is not started again; raise hydra.launcher.{key}={self.settings.get(key)}"


def launcher_of(
    composed: Composed, resolve: Resolver, folder: Path | None, types_timeout: bool, user_folders: list[Path]
) -> Launcher | None:
    """None stands for Hydra's basic launcher: points run in this process."""
    hydra, option = composed.hydra, composed.choices["hydra/launcher"]
    name, batch_size = str(hydra["launcher"]["_target_"]).rpartition(".")[2], hydra["sweeper"]["max_batch_size"]
    if name == "BasicLauncher":
        if batch_size is not None:
            raise ParameterError("hydra.sweeper.max_batch_size", batch_size, "needs a launcher; add hydra/launcher=…")
        return None
    if name not in _KINDS:
        raise ParameterError(
            "hydra/launcher", option, "is not supported; choose joblib, submitit_slurm or submitit_local"
        )
    if folder is None:
        raise ParameterError("hydra/launcher", option, "needs a folder that its jobs share; add output_dir='outputs'")
    visible = {key: value for key, value in composed.values.items() if key != "tracking"}
    hydra = hydra | {"sweep": hydra["sweep"] | {"dir": literal(str(folder))}}
    settings = resolve(visible | {"_launcher": hydra["launcher"]}, hydra)["_launcher"]
    for key in ("nodes", "tasks_per_node"):
        if settings.get(key, 1) != 1:
            problem = "would compute each point several times; leave it at 1, since each point is a job of its own"
            raise ParameterError(f"hydra.launcher.{key}", settings[key], problem)
    if settings.get("n_jobs") == 0:
        raise ParameterError("hydra.launcher.n_jobs", 0, "starts no worker; choose 1 or more, or -1 for all cores")
    if batch_size is not None:
        check_integer("hydra.sweeper.max_batch_size", batch_size, at_least=1)
    if _KINDS[name] == "local" and settings["timeout_min"] == _HYDRAS_MINUTES and not types_timeout:
        # Nobody else waits for this machine. Only the files can tell a user's 60 from the default.
        files = (path for place in user_folders for path in place.rglob("*.yaml"))
        if not any(b"timeout_min" in path.read_bytes() for path in files):
            settings["timeout_min"] = _TEN_YEARS
    return Launcher(_KINDS[name], settings, folder, batch_size)
