"""What `hydra/launcher` and its keys ask for."""

import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from netgames.config.grid import Grid
from netgames.config.hydra_adapter import Composed, launcher_plugin
from netgames.config.interpolation import Resolver, with_references
from netgames.config.words import quoted
from netgames.errors import InputError, ParameterError, check_integer
from netgames.study.values import Config, is_under, literal

_KINDS = {"JoblibLauncher": "joblib", "LocalLauncher": "local", "SlurmLauncher": "slurm"}
_HYDRAS_MINUTES, _TEN_YEARS = 60, 5_256_000
_QUIET = ["hydra.output_subdir=null", "hydra.job.name=netgames", "hydra/job_logging=none", "hydra/hydra_logging=none"]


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

    def run(self, task: Callable[..., None], points: list[str]) -> None:
        """A job for each point calls `task` with a config whose `point` is that key. It returns when all have ended."""
        words = [f"hydra.sweep.dir={quoted(literal(str(self.folder)))}", "hydra.sweep.subdir=jobs", *_QUIET]
        plugin = launcher_plugin(self.settings, words, task)
        for job in plugin.launch([[f"+point={quoted(key)}"] for key in points], initial_job_idx=0):
            _ = job.return_value  # raises what the job could not write down, such as a full disk


def launcher_of(composed: Composed, grid: Grid, resolve: Resolver, output_dir: Path | None) -> Launcher | None:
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
    if output_dir is None:
        raise ParameterError("hydra/launcher", option, "needs a folder that its jobs share; add output_dir='outputs'")
    followed = with_references({"hydra.launcher"}, composed.values | {"hydra": hydra})
    for key in grid.swept:
        if any(is_under(source, (key, f"hydra.runtime.choices.{key}")) for source in followed):
            raise InputError(f"hydra.launcher follows {key}, which is swept, and all jobs share their settings")
    folder = output_dir / "hydra" / f"{time.strftime('%Y-%m-%d_%H-%M-%S')}_{uuid.uuid4().hex[:6]}"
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
    is_typed = "hydra.launcher.timeout_min" in grid.typed
    if _KINDS[name] == "local" and settings["timeout_min"] == _HYDRAS_MINUTES and not is_typed:
        # Nobody else waits for this machine. Only the files can tell a user's 60 from the default.
        files = (path for place in grid.composer.user_folders for path in place.rglob("*.yaml"))
        if not any(b"timeout_min" in path.read_bytes() for path in files):
            settings["timeout_min"] = _TEN_YEARS
    return Launcher(_KINDS[name], settings, folder, batch_size)
