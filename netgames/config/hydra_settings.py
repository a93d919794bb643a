"""Hydra's own settings. What netgames does not honour is refused, never ignored."""

from functools import cache

from netgames.config.hydra_adapter import Composed, Composer
from netgames.errors import InputError
from netgames.study.values import Config, flattened, is_under

_HONOURED = ("hydra/launcher", "hydra.launcher", "hydra.mode", "hydra.sweeper.params", "hydra.sweeper.max_batch_size")
# Hydra fills these in itself, or reads them only for --help.
_INERT = ("hydra.runtime", "hydra.overrides", "hydra.job.override_dirname", "hydra.job.config_name", "hydra.help")


def is_hydras(key: str) -> bool:
    return key.startswith(("hydra.", "hydra/"))


def check_honoured(key: str) -> None:
    if key in ("hydra.run.dir", "hydra.sweep.dir"):
        raise InputError(f"{key} is not supported, since everything goes under one folder; set output_dir instead")
    if key == "hydra.searchpath":
        raise InputError(f"{key} is not supported; use --config-dir instead")
    if not is_under(key, _HONOURED):
        raise InputError(f"{key} is not supported; of Hydra's settings, netgames honours {', '.join(_HONOURED)}")


def check_users_files(composed: Composed) -> None:
    for key, value in _settings(composed).items():
        if (key, value) not in _built_in().items():
            check_honoured(key)


def check_alike(first: Composed, other: Composed, swept: str) -> None:
    ours, theirs = _settings(first), _settings(other)
    if differing := [key for key in theirs | ours if ours.get(key) != theirs.get(key)]:
        raise InputError(
            f"{swept} sweeps over configs that differ in {differing[0]}, and a command has one set of Hydra's "
            "settings; run them one command each"
        )


def _settings(composed: Composed) -> Config:
    return {key: value for key, value in flattened(composed.hydra, "hydra.") if not is_under(key, _INERT)}


@cache
def _built_in() -> Config:
    return _settings(Composer().compose([]))
