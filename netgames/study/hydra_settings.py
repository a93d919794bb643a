"""The part of Hydra's own config that netgames honours. The rest is refused, never ignored."""

from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

from omegaconf import OmegaConf

from netgames.errors import InputError, ParameterError, check_integer
from netgames.study.composition import CONFIG_ERRORS, Composed, Composer, config_error
from netgames.study.overrides import Override
from netgames.study.values import Config, flattened

_HONOURED = ("hydra/launcher", "hydra.launcher", "hydra.mode", "hydra.sweeper.params", "hydra.sweeper.max_batch_size")
# Hydra fills these in itself, or reads them only for --help.
_INERT = ("hydra.runtime", "hydra.overrides", "hydra.job.override_dirname", "hydra.job.config_name", "hydra.help")
_KINDS = {"JoblibLauncher": "joblib", "LocalLauncher": "local", "SlurmLauncher": "slurm"}


@dataclass(frozen=True)
class Launcher:
    kind: str  # joblib, local or slurm
    settings: Config  # hydra.launcher, resolved
    folder: Path  # for Hydra's and the jobs' files
    max_batch_size: int | None


def is_hydra(key: str) -> bool:
    return key.startswith(("hydra.", "hydra/"))


def check_hydra_override(override: Override) -> None:
    _check_honoured(override.key)
    if override.is_sweep:
        raise InputError(f"{override.word} sweeps over Hydra's own config; give it one value")


def check_hydra_files(composed: Composed, composer: Composer) -> None:
    """Refuse what a user's YAML files set under `hydra`."""
    if not composer.user_folders:
        return
    built_in, own = (
        dict(flattened(OmegaConf.to_container(source.hydra), "hydra."))  # type: ignore[arg-type]
        for source in (Composer().compose([]), composed)
    )
    for key, value in own.items():
        if (key not in built_in or value != built_in[key]) and not _under(key, _INERT):
            _check_honoured(key)


def launcher_of(composed: Composed, values: Config, folder: Path) -> Launcher | None:
    """None stands for Hydra's basic launcher: points run in this process."""
    name = str(composed.hydra.launcher._target_).rpartition(".")[2]
    batch_size = composed.hydra.sweeper.max_batch_size
    if name == "BasicLauncher":
        if batch_size is not None:
            raise ParameterError("hydra.sweeper.max_batch_size", batch_size, "needs a launcher; add hydra/launcher=…")
        return None
    if name not in _KINDS:
        problem = "is not supported; choose joblib, submitit_slurm or submitit_local"
        raise ParameterError("hydra/launcher", composed.choices["hydra/launcher"], problem)
    hydra: Config = OmegaConf.to_container(composed.hydra)  # type: ignore[assignment]
    hydra["sweep"]["dir"] = str(folder)
    visible = {key: value for key, value in deepcopy(values).items() if key != "tracking"}
    try:
        config = OmegaConf.create(visible | {"hydra": hydra})
        settings: Config = OmegaConf.to_container(config.hydra.launcher, resolve=True)  # type: ignore[assignment]
    except CONFIG_ERRORS as error:
        raise config_error(error) from error
    for key in ("nodes", "tasks_per_node"):
        if settings.get(key, 1) != 1:
            problem = "would compute each point several times; leave it at 1, since each point is a job of its own"
            raise ParameterError(f"hydra.launcher.{key}", settings[key], problem)
    if settings.get("n_jobs") == 0:
        raise ParameterError("hydra.launcher.n_jobs", 0, "starts no worker; choose 1 or more, or -1 for all cores")
    if batch_size is not None:
        check_integer("hydra.sweeper.max_batch_size", batch_size, at_least=1)
    return Launcher(_KINDS[name], settings, folder, batch_size)


def _check_honoured(key: str) -> None:
    if _under(key, _HONOURED):
        return
    if key in ("hydra.run.dir", "hydra.sweep.dir"):
        raise InputError(f"{key} is not supported, since everything goes under one folder; set output_dir instead")
    if key == "hydra.searchpath":
        raise InputError(f"{key} is not supported; use --config-dir instead")
    raise InputError(f"{key} is not supported; of Hydra's settings, netgames honours {', '.join(_HONOURED)}")


def _under(key: str, sections: tuple[str, ...]) -> bool:
    return any(key == section or key.startswith(f"{section}.") for section in sections)
